import type { Transaction } from '../database/transaction.js';
import { selects } from '../handlers/selection.js';
import type { EventDraft } from '../journal/event.js';
import { DeliveryEntity, NEW_DELIVERY } from './delivery.entity.js';
import { currentSubscriptions, type Subscription } from './subscriptions.js';

export interface Entry {
  event: EventDraft;
  lane: string;
  afterLane?: string;
}

/** Writes a delivery of each event for each handler that selects it, on whichever replica. */
export async function enqueue(
  transaction: Transaction,
  all: readonly Entry[],
  sequences: ReadonlyMap<unknown, number>,
  own: readonly Subscription[],
): Promise<void> {
  // An import runs no handlers: a backfill is for that.
  const entries = all.filter(({ event }) => event.source !== 'import');
  if (entries.length === 0) return;
  // A command may reconcile while the service, which has the handlers, is stopped.
  const orLast = entries.some(({ event }) => event.source === 'reconcile');
  const subscriptions = [...own, ...(await currentSubscriptions(transaction, orLast))];
  const deliveries = entries.flatMap(({ event, ...lanes }) => {
    const handlers = subscriptions.filter(({ on }) => selects(on, event)).map(({ name }) => name);
    return [...new Set(handlers)].map((handler) => ({
      ...NEW_DELIVERY,
      ...lanes,
      handler,
      sequence: sequences.get(event.id),
      createdAt: event.receivedAt,
    }));
  });
  await transaction.insert(DeliveryEntity, deliveries);
}
