import type { VNode } from 'preact';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import { StatusBadge } from '../components/status-badge.js';
import { Time } from '../components/time.js';
import { EventTitle } from '../events/event-title.js';
import { formatTime } from '../format.js';
import { t } from '../language/language.js';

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
        <StatusBadge status={status === 'pending' && attempts > 0 ? 'failing' : status} />
        <strong>{handler}</strong>
        <span class="muted">
          {attempts > 0 &&
            t('{count} attempt failed.|{count} attempts failed.', { count: attempts })}{' '}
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
        {attempts > 0 && status !== 'held' && !isDue(delivery) && (
          <button onClick={onRetry}>{t('Retry')}</button>
        )}
        <button onClick={onSkip}>{t('Skip…')}</button>
      </div>
    </article>
  );
}

function isDue({ nextAttemptAt }: Delivery): boolean {
  return nextAttemptAt !== null && Date.parse(nextAttemptAt) <= Date.now();
}

function outlookOf({ registered, paused, status, nextAttemptAt }: Delivery): string {
  if (status === 'held') return t('Waits for the release of the mass removal.');
  if (!registered) return t('No replica has this handler.');
  if (status === 'failed') return t('Retry or skip it.');
  if (paused) return t('Waits until the handler is resumed.');
  if (!nextAttemptAt) return t('Waits behind an earlier delivery.');
  return t('Due at {time}.', { time: formatTime(nextAttemptAt) });
}
