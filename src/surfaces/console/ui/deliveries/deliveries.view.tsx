import type { VNode } from 'preact';
import type {
  Delivery,
  StatusFilter,
} from '../../../../access/deliveries/control/delivery.reader.js';
import { Empty } from '../components/empty.js';
import { Filter } from '../components/filter.js';
import { Scope } from '../components/scope.js';
import { ViewHeader } from '../components/view-header.js';
import { useHandlers } from '../handlers/use-handlers.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { useList } from '../use-list.js';
import { DeliveryList } from './delivery-list.js';
import { FailingHandlers, retried } from './retry.js';

const STATUS_LABELS: Record<StatusFilter, Message> = {
  pending: 'Pending',
  failing: 'Failing',
  failed: 'Failed',
  held: 'Held',
};

export function DeliveriesView({ parameters }: { parameters: URLSearchParams }): VNode {
  const status = parameters.get('status') ?? undefined;
  const handler = parameters.get('handler') ?? undefined;
  const deliveries = useList<Delivery>('deliveries', { status, handler });
  const handlers = useHandlers();
  const action = useAction();
  const { act, outcome } = action;
  const withFailed = handlers.filter(({ failed }) => failed > 0);

  const kind = status && Object.hasOwn(STATUS_LABELS, status) ? (status as StatusFilter) : 'open';
  const empty = (
    <Empty title={t(`No ${kind} deliveries`)}>
      {t('A delivery is listed from its event’s arrival until its handler succeeds.')}
    </Empty>
  );
  return (
    <>
      <ViewHeader title={t('Deliveries')} summary={t('Events that await a handler, oldest first.')}>
        <Filter name="status" value={status} all={t('All statuses')} labels={STATUS_LABELS} />
        {/* It acts on every handler, which would be a surprise beside the list of one. */}
        {!handler && (
          <button
            disabled={withFailed.length === 0}
            onClick={() =>
              act({ path: 'deliveries/retry', done: ({ count }) => retried(count, withFailed) })
            }
          >
            {t('Retry all failed')}
          </button>
        )}
      </ViewHeader>
      {handler && <Scope name="handler" value={handler} />}
      {outcome}
      <FailingHandlers
        handlers={handlers.filter(({ name }) => name === (handler ?? name))}
        act={act}
      />
      <div class="card">
        <DeliveryList deliveries={deliveries} action={action} empty={empty} />
      </div>
    </>
  );
}
