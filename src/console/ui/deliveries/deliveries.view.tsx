import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Delivery } from '../../../deliveries/delivery.reader.js';
import { request, type ApiError } from '../api.js';
import type { Tone } from '../components/badge.js';
import { Empty } from '../components/empty.js';
import { Filter } from '../components/filter.js';
import { Notice } from '../components/notice.js';
import { Paged } from '../components/paged.js';
import { ViewHeader } from '../components/view-header.js';
import { countDeliveries } from '../format.js';
import { useList } from '../use-list.js';
import { DeliveryEntry, STATUS_LABELS } from './delivery-entry.js';
import { SkipDialog } from './skip-dialog.js';

interface Props {
  parameters: URLSearchParams;
  failed: number;
  onChange: () => void;
}

export function DeliveriesView({ parameters, failed, onChange }: Props): VNode {
  const status = parameters.get('status') ?? undefined;
  const deliveries = useList<Delivery>('deliveries', { status });
  const [toSkip, setToSkip] = useState<Delivery>();
  const [outcome, setOutcome] = useState<{ tone: Tone; text: string }>();
  const report = useRef<HTMLDivElement>(null);
  // The button that was pressed is about to go, and the keyboard's focus would go with it.
  useEffect(() => report.current?.focus(), [outcome]);

  async function operate(path: string, done: string): Promise<void> {
    try {
      const { count } = await request<{ count: number }>(`deliveries/${path}`, { method: 'POST' });
      setOutcome({ tone: 'good', text: `${countDeliveries(count)} ${done}.` });
    } catch (error) {
      setOutcome({ tone: 'bad', text: (error as ApiError).message });
    }
    deliveries.reload();
    onChange();
  }
  const retry = (path: string): void => void operate(path, 'queued for another attempt');

  const empty = (
    <Empty title={`No ${status ?? 'open'} deliveries`}>
      A delivery is listed from its event’s arrival until its handler succeeds.
    </Empty>
  );
  return (
    <>
      <ViewHeader title="Deliveries" summary="Events that await a handler, oldest first.">
        <Filter
          view="deliveries"
          name="status"
          value={status}
          all="Pending and failed"
          labels={STATUS_LABELS}
        />
        <button disabled={failed === 0} onClick={() => retry('retry')}>
          Retry all failed
        </button>
      </ViewHeader>
      {outcome && (
        <div ref={report} tabIndex={-1}>
          <Notice tone={outcome.tone}>{outcome.text}</Notice>
        </div>
      )}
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
        <SkipDialog
          delivery={toSkip}
          onClose={(isConfirmed) => {
            setToSkip(undefined);
            if (isConfirmed) void operate(`${toSkip.id}/skip`, 'skipped');
          }}
        />
      )}
    </>
  );
}
