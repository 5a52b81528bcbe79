import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { HandlerStatus } from '../../../deliveries/handler.control.js';
import { Confirmation } from '../components/confirmation.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { HandlerEntry } from './handler-entry.js';

const OUTCOMES = {
  pause: '{name} is paused.',
  resume: '{name} is running.',
  backfill: 'The backfill of {name} has started.',
} as const;

export function HandlersView(): VNode {
  const handlers = useResource<{ items: HandlerStatus[] }>('handlers');
  const [toBackfill, setToBackfill] = useState<string>();
  const { act, outcome } = useAction(handlers.reload);
  const operate = (name: string, action: keyof typeof OUTCOMES): void =>
    act(`handlers/${encodeURIComponent(name)}/${action}`, () => t(OUTCOMES[action], { name }));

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
                      onBackfill={() => setToBackfill(handler.name)}
                    />
                  </li>
                ))}
              </ul>
            )
          }
        </Loaded>
      </div>
      {toBackfill && (
        <Confirmation
          title={t('Backfill {name}?', { name: toBackfill })}
          action={t('Start backfill')}
          tone="primary"
          onClose={(isConfirmed) => {
            setToBackfill(undefined);
            if (isConfirmed) operate(toBackfill, 'backfill');
          }}
        >
          <p>
            {t(
              'It gets every live record that it is on as a create, behind live events. It must be safe to run for an account that exists.',
            )}
          </p>
        </Confirmation>
      )}
    </>
  );
}
