import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { HandlerStatus } from '../../../deliveries/control/handler.control.js';
import { withQuery } from '../api.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { HandlerEntry } from './handler-entry.js';
import { HandlerQuestion, type Question } from './handler-question.js';

const OUTCOMES = {
  pause: '{name} is paused.',
  resume: '{name} is running.',
  backfill: 'The backfill of {name} has started.',
  replay: 'The replay of leavers to {name} has started.',
  retire:
    '{name} is retired. {count} delivery skipped.|{name} is retired. {count} deliveries skipped.',
} as const;

export function HandlersView(): VNode {
  const handlers = useResource<{ items: HandlerStatus[] }>('handlers');
  const [asked, setAsked] = useState<{ name: string; question: Question }>();
  const { act, outcome } = useAction(handlers.reload);
  const operate = (name: string, action: keyof typeof OUTCOMES, since?: string): void => {
    const route = action === 'replay' ? withQuery('backfill', { leavers: true, since }) : action;
    act(`handlers/${encodeURIComponent(name)}/${route}`, ({ skipped }) =>
      t(OUTCOMES[action], { name, count: skipped }),
    );
  };

  return (
    <>
      <ViewHeader
        title={t('Handlers')}
        summary={t('Your code that runs for each event, and the forwarding targets.')}
      />
      {outcome}
      <div class="card">
        <Loaded resource={handlers}>
          {({ items }) =>
            items.length === 0 ? (
              <Empty title={t('No handlers')}>
                {t('Name a handler file in ONEACCESS_HANDLERS, or set FORWARD_URL.')}
              </Empty>
            ) : (
              <ul class="ruled">
                {items.map((handler) => (
                  <li key={handler.name}>
                    <HandlerEntry
                      handler={handler}
                      onSwitch={(action) => operate(handler.name, action)}
                      onAsk={(question) => setAsked({ name: handler.name, question })}
                    />
                  </li>
                ))}
              </ul>
            )
          }
        </Loaded>
      </div>
      {asked && (
        <HandlerQuestion
          {...asked}
          onClose={(isConfirmed, since) => {
            setAsked(undefined);
            if (isConfirmed) operate(asked.name, asked.question, since);
          }}
        />
      )}
    </>
  );
}
