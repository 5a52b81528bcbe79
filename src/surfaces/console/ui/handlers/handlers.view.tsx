import type { VNode } from 'preact';
import type { HandlerStatus } from '../../../../access/deliveries/control/handler.reader.js';
import { Review } from '../accounts/review.js';
import { Empty } from '../components/empty.js';
import { Loaded } from '../components/loaded.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { OpenRevocations, useRevocations } from '../leavers/open-revocations.js';
import { useAction } from '../use-action.js';
import { useResource } from '../use-resource.js';
import { HandlerEntry } from './handler-entry.js';

export function HandlersView(): VNode {
  const handlers = useResource<{ items: HandlerStatus[] }>('handlers');
  const revocations = useRevocations();
  const action = useAction();
  return (
    <>
      <ViewHeader
        title={t('Handlers')}
        summary={t('Your code that runs for each event, and the forwarding targets.')}
      />
      {action.outcome}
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
                    <HandlerEntry handler={handler} revocations={revocations} action={action} />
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
          <Review key={handler.name} handler={handler} revocations={revocations} />
        ))}
    </>
  );
}
