import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { withQuery } from '../api.js';
import type { Typed } from '../components/confirmation.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { ViewHeader } from '../components/view-header.js';
import { startOfDay } from '../format.js';
import { t } from '../language/language.js';
import { OpenRevocations, useRevocations } from '../leavers/open-revocations.js';
import { type Answer, useAction } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { HandlerEntry } from './handler-entry.js';
import { type Asked, HandlerQuestion } from './handler-question.js';
import { Review } from './review.js';

const OUTCOMES = {
  pause: '{name} is paused.',
  resume: '{name} is running.',
  backfill: 'The backfill of {name} has started.',
  replay: 'The replay of leavers to {name} has started.',
  push: '{count} user is queued for {name}.|{count} users are queued for {name}.',
  link: 'The link is saved.',
  review: 'The review of {name} has started. Its report will appear below.',
  apply: 'The review of {name} has started. Its report will appear below.',
  retire:
    '{name} is retired. {count} delivery skipped.|{name} is retired. {count} deliveries skipped.',
} as const;

type Action = keyof typeof OUTCOMES;

export function HandlersView(): VNode {
  const handlers = useResource<{ items: HandlerStatus[] }>('handlers');
  const revocations = useRevocations();
  const [asked, setAsked] = useState<Asked>();
  const { act, outcome } = useAction();
  const operate = (handler: HandlerStatus, action: Action, typed: Typed = {}): void => {
    const [route, payload] = requestFor(action, typed);
    const path = `handlers/${encodeURIComponent(handler.name)}/${route}`;
    act(path, (answer) => outcomeOf(handler, action, answer), { payload });
  };

  return (
    <>
      <ViewHeader
        title={t('Handlers')}
        summary={t('Your code that runs for each event, and the forwarding targets.')}
      />
      {outcome}
      {revocations === 'open' && <OpenRevocations />}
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
                      revocations={revocations}
                      act={act}
                      onSwitch={(action) => operate(handler, action)}
                      onAsk={(question) => setAsked({ handler, question })}
                    />
                  </li>
                ))}
              </ul>
            )
          }
        </Loaded>
      </div>
      {handlers.data?.items
        .filter(({ keepsAccounts }) => keepsAccounts)
        .map((handler) => (
          <Review
            key={handler.name}
            name={handler.name}
            revocations={revocations}
            onStart={() => operate(handler, 'review')}
            onApply={(counts) => setAsked({ handler, question: 'apply', counts })}
          />
        ))}
      {asked && (
        <HandlerQuestion
          {...asked}
          onClose={(isConfirmed, typed) => {
            setAsked(undefined);
            if (isConfirmed) operate(asked.handler, asked.question, typed);
          }}
        />
      )}
    </>
  );
}

function outcomeOf(
  { name, registered, paused }: HandlerStatus,
  action: Action,
  { count, skipped, isChecked }: Answer,
): string {
  if (action === 'resume' && !registered)
    return t('{name} is resumed, but no replica has it.', { name });
  const outcome =
    action === 'link' && !isChecked
      ? t(
          '{name} could not be asked about that account, so a delivery checks it, and then makes the link. If it refuses, the reason is under Deliveries.',
          { name },
        )
      : t(OUTCOMES[action], { name, count: action === 'retire' ? skipped : count });
  const isWaiting = paused && ['backfill', 'replay', 'push', 'link'].includes(action);
  return isWaiting ? `${outcome} ${t('It gets nothing until you resume it.')}` : outcome;
}

function requestFor(action: Action, typed: Typed): [route: string, payload?: object] {
  const { day, users = '', user = '', accountId = '' } = typed;
  const since = day ? startOfDay(day) : undefined;
  if (action === 'replay') return [withQuery('backfill', { leavers: true, since })];
  if (action === 'push') return [action, { users: users.trim().split(/\s*\n\s*/) }];
  if (action === 'link') return [action, { user: user.trim(), accountId: accountId.trim() }];
  return action === 'apply' ? ['review', { apply: true }] : [action];
}
