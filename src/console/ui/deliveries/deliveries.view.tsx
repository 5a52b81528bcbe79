import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeliveryStatus } from '../../../deliveries/queue/delivery.entity.js';
import type { Delivery } from '../../../deliveries/control/delivery.reader.js';
import { Confirmation } from '../components/confirmation.js';
import { Empty } from '../components/empty.js';
import { Filter } from '../components/filter.js';
import { Paged } from '../components/paged.js';
import { Scope } from '../components/scope.js';
import { ViewHeader } from '../components/view-header.js';
import { EventTitle } from '../events/event-title.js';
import type { Message } from '../language/chinese.js';
import { rich, t } from '../language/language.js';
import { useAction } from '../use-action.js';
import { useList } from '../use-list.js';
import { DeliveryEntry } from './delivery-entry.js';

const STATUS_LABELS: Record<DeliveryStatus, Message> = {
  pending: 'Pending',
  failed: 'Failed',
  held: 'Held',
};

interface Props {
  parameters: URLSearchParams;
  failed: number;
  onChange: () => void;
}

export function DeliveriesView({ parameters, failed, onChange }: Props): VNode {
  const status = parameters.get('status') ?? undefined;
  const handler = parameters.get('handler') ?? undefined;
  const deliveries = useList<Delivery>('deliveries', { status, handler });
  const [toSkip, setToSkip] = useState<Delivery>();
  const { act, outcome } = useAction(() => {
    deliveries.reload();
    onChange();
  });
  const retry = (path: string): void =>
    act(`deliveries/${path}`, ({ count }) =>
      t(
        '{count} delivery queued for another attempt.|{count} deliveries queued for another attempt.',
        { count },
      ),
    );
  const skip = ({ id }: Delivery): void =>
    act(`deliveries/${id}/skip`, ({ count }) =>
      t('{count} delivery skipped.|{count} deliveries skipped.', { count }),
    );

  const kind = status === 'failed' || status === 'pending' || status === 'held' ? status : 'open';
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
          <button disabled={failed === 0} onClick={() => retry('retry')}>
            {t('Retry all failed')}
          </button>
        )}
      </ViewHeader>
      {handler && <Scope name="handler" value={handler} />}
      {outcome}
      <div class="card">
        <Paged list={deliveries} empty={empty}>
          {(delivery) => (
            <DeliveryEntry
              delivery={delivery}
              onRetry={() => retry(`${delivery.id}/retry`)}
              onSkip={() => setToSkip(delivery)}
            />
          )}
        </Paged>
      </div>
      {toSkip && (
        <Confirmation
          title={t('Skip this delivery?')}
          action={t('Skip delivery')}
          onClose={(isConfirmed) => {
            setToSkip(undefined);
            if (isConfirmed) skip(toSkip);
          }}
        >
          <div class="line inset">
            <EventTitle event={toSkip.event} />
          </div>
          <p>
            {rich(
              '{name} will never get this event, and goes on with the record’s later ones. This cannot be undone.',
              { name: <strong>{toSkip.handler}</strong> },
            )}
          </p>
        </Confirmation>
      )}
    </>
  );
}
