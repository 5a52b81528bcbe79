import type { Transaction } from '../database/transaction.js';
import { selects } from '../handlers/selection.js';
import type { EventDraft } from '../journal/event.js';
import { DeliveryEntity, NEW_DELIVERY } from './delivery.entity.js';
import type { Announcement, Subscription } from './subscriptions.js';

export interface Entry {
  event: EventDraft;
  lane: string;
  afterLane?: string;
}

/** Writes a delivery of each event for each handler that selects it, on whichever replica. */
export async function enqueue(
  transaction: Transaction,
  entries: readonly Entry[],
  sequences: ReadonlyMap<unknown, number>,
  own: readonly Subscription[],
  announced: readonly Announcement[],
): Promise<void> {
  const audiences: Record<EventDraft['source'], readonly Subscription[]> = {
    callback: [...own, ...announced.filter(({ isRunning }) => isRunning)],
    // A command may reconcile while the service, which has the handlers, is stopped.
    reconcile: [...own, ...announced],
    import: [],
    backfill: [],
  };
  const deliveries = entries.flatMap(({ event, ...lanes }) => {
    const handlers = audiences[event.source]
      .filter(({ on }) => selects(on, event))
      .map(({ name }) => name);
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
