import type { VNode } from 'preact';
import type { DeliveryStatus } from '../../../deliveries/delivery.entity.js';
import type { Delivery } from '../../../deliveries/delivery.reader.js';
import { Badge } from '../components/badge.js';
import { Time } from '../components/time.js';
import { EventTitle } from '../events/event-title.js';
import { formatTime, plural } from '../format.js';

export const STATUS_LABELS: Record<DeliveryStatus, string> = {
  pending: 'Pending',
  failed: 'Failed',
};

interface Props {
  delivery: Delivery;
  onRetry: () => void;
  onSkip: () => void;
}

export function DeliveryEntry({ delivery, onRetry, onSkip }: Props): VNode {
  const { status, handler, attempts, lastError, event } = delivery;
  return (
    <article class="entry delivery">
      <div class="line">
        <Badge tone={status === 'failed' ? 'bad' : 'plain'}>{STATUS_LABELS[status]}</Badge>
        <strong>{handler}</strong>
        <span class="muted">
          {attempts > 0 && `${plural(attempts, 'attempt')} failed. `}
          {outlookOf(delivery)}
        </span>
      </div>
      <div class="line">
        <EventTitle event={event} />
        <Time at={event.receivedAt} />
      </div>
      {lastError && <pre class="inset">{lastError}</pre>}
      <div class="controls">
        {/* One that has never failed is due already, or must wait its turn. */}
        {attempts > 0 && <button onClick={onRetry}>Retry</button>}
        <button onClick={onSkip}>Skip…</button>
      </div>
    </article>
  );
}

function outlookOf({ registered, status, nextAttemptAt }: Delivery): string {
  if (!registered) return 'No handler has this name any more.';
  if (status === 'failed') return 'Retry or skip it.';
  if (!nextAttemptAt) return 'Waits behind an earlier delivery for the same record.';
  return `Due at ${formatTime(nextAttemptAt)}.`;
}
