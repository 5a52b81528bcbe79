// The two ways into the queue: with an event, and on request.
import { chunksOf, type Transaction } from '../../../platform/database/transaction.js';
import type { JournalEvent } from '../../../records/journal/event.js';
import { selects } from '../../handlers/selection.js';
import { leaverIdOf } from '../../leavers/leaver.entity.js';
import { addRevocations } from '../../leavers/ledger.js';
import { DeliveryEntity, kindOf, NO_EVENT, READY } from './delivery.entity.js';
import type { Subscription } from './handler.entity.js';
import { deliveriesIn } from './open-deliveries.js';
import { placeOf } from './order.js';
import { byId, end, HELD, makeReady } from './transitions.js';

/** Whom a handler is offered. With a `leaver` it is a replay, and otherwise a backfill. */
type Offer = Pick<DeliveryEntity, 'lane' | 'takesKey'> &
  Partial<Pick<DeliveryEntity, 'afterLane' | 'leaver' | 'cause'>>;

const UNTRIED = { status: 'pending', attempts: 0, deaths: 0 } as const;

/**
 * Writes a delivery of each event for each handler that selects it. An import runs no handlers.
 *
 * @param handlers A name may come twice, and then gets what either selects.
 * @param holds The events that wait for a release, each with the entry in the ledger that holds it.
 */
export async function enqueue(
  transaction: Transaction,
  events: readonly JournalEvent[],
  handlers: readonly Subscription[],
  holds: ReadonlyMap<JournalEvent, string>,
): Promise<void> {
  const deliveries = events.flatMap((event) =>
    recipientsOf(event, handlers).map((handler) => ({
      handler,
      sequence: event.sequence,
      leaver: holds.get(event) ?? leaverIdOf(event),
      dueAt: READY.live,
      createdAt: event.receivedAt,
      ...placeOf(event),
      ...UNTRIED,
      ...(holds.has(event) && HELD),
    })),
  );
  await transaction.insert(DeliveryEntity, deliveries);
  await addRevocations(transaction, deliveries);

  const imported = events.find(({ source }) => source === 'import');
  if (!imported) return;
  await transaction.query('UPDATE oneaccess_handlers SET imported_at = ?', [imported.receivedAt]);
}

export function recipientsOf(event: JournalEvent, handlers: readonly Subscription[]): string[] {
  if (event.source === 'import') return [];
  return [...new Set(handlers.filter(({ on }) => selects(on, event)).map(({ name }) => name))];
}

/**
 * Gives a handler these records or leavers, behind its live events. Each is read and judged only when
 * its turn comes. One that is on offer already is not queued twice, but tried again if it has failed.
 * A push takes its twin's place, since that may be running and have read the directory too early.
 */
export async function offer(
  transaction: Transaction,
  handler: string,
  offers: readonly Offer[],
): Promise<void> {
  const createdAt = new Date().toISOString();
  const common = { ...UNTRIED, handler, sequence: NO_EVENT, dueAt: READY.offered, createdAt };
  for (const chunk of chunksOf(offers)) {
    const open = (await deliveriesIn(transaction, chunk)).filter(
      (delivery) => delivery.handler === handler && kindOf(delivery) !== 'live',
    );
    const twins = chunk.map(({ lane, leaver = null, cause = null }) =>
      open.find((twin) => twin.lane === lane && twin.leaver === leaver && twin.cause === cause),
    );
    await makeReady(transaction, byId(twins.flatMap((twin) => (twin?.attempts ? twin : []))));
    const fresh = chunk.filter(({ cause }, index) => cause ?? !twins[index]);
    await transaction.insert(
      DeliveryEntity,
      fresh.map((one) => ({ ...common, ...one })),
    );
    await end(transaction, byId(twins.flatMap((twin) => (twin?.cause ? twin : []))), 'leftOut');
  }
}
