import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Delivery } from '../../../../access/deliveries/control/delivery.reader.js';
import { Confirmation } from '../components/confirmation.js';
import { Paged } from '../components/paged.js';
import { EventTitle } from '../events/event-title.js';
import { rich, t } from '../language/language.js';
import type { Action } from '../use-action.js';
import type { List } from '../use-list.js';
import { DeliveryEntry } from './delivery-entry.js';
import { retried } from './retry.js';

const expected = { 404: 'That delivery has already finished.' } as const;

interface Props {
  deliveries: List<Delivery>;
  act: Action['act'];
  empty?: ComponentChildren;
}

/** Some deliveries, each of which can be retried or skipped. */
export function DeliveryList({ deliveries, act, empty }: Props): VNode {
  const [toSkip, setToSkip] = useState<Delivery>();
  const retry = (delivery: Delivery): void =>
    act(`deliveries/${delivery.id}/retry`, ({ count }) => retried(count, [delivery]), { expected });
  const skip = ({ id }: Delivery, reason?: string): void =>
    act(
      `deliveries/${id}/skip`,
      ({ count }) => t('{count} delivery skipped.|{count} deliveries skipped.', { count }),
      { payload: { reason }, expected },
    );
  return (
    <>
      <Paged list={deliveries} empty={empty}>
        {(delivery) => (
          <DeliveryEntry
            delivery={delivery}
            onRetry={() => retry(delivery)}
            onSkip={() => setToSkip(delivery)}
          />
        )}
      </Paged>
      {toSkip && (
        <Confirmation
          title={t('Skip this delivery?')}
          action={t('Skip delivery')}
          onClose={(isConfirmed, { reason }) => {
            setToSkip(undefined);
            if (isConfirmed) skip(toSkip, reason);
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
          {toSkip.leaver && (
            <label>
              {t('This leaver may keep their access. Give the reason, for the ledger')}
              <input name="reason" required pattern=".*\S.*" maxLength={1000} />
            </label>
          )}
        </Confirmation>
      )}
    </>
  );
}
