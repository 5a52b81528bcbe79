// The two ways into the queue: with an event, and on request.
import { chunksOf, type Transaction } from '../../../platform/database/transaction.js';
import type { JournalEvent } from '../../../records/journal/event.js';
import { selects } from '../../handlers/selection.js';
import { isRemoval, leaverIdOf } from '../../leavers/leaver.entity.js';
import { addRevocations } from '../../leavers/ledger.js';
import { DeliveryEntity, type DeliveryKind, PRIORITY } from './delivery.entity.js';
import { addHandler, endBackoffSoon, type Subscription } from './handler.entity.js';
import { deliveriesIn } from './open-deliveries.js';
import { placeOf } from './order.js';
import { outdateRuns } from './run.entity.js';
import { byId, end, HELD, makeReady } from './transitions.js';

/** Whom a handler is offered. */
type Offer = Pick<DeliveryEntity, 'lane' | 'takesKey'> &
  Partial<Pick<DeliveryEntity, 'afterLane' | 'leaver' | 'linkTo' | 'priority'>>;

export const UNTRIED = { status: 'pending', attempts: 0, earlyAttempts: 0, deaths: 0 } as const;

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
    recipientsOf(event, handlers).map(({ name, keepsAccounts }) => ({
      handler: name,
      kind: 'live' as const,
      priority: keepsAccounts ? urgencyOf(event) : PRIORITY.live,
      sequence: event.sequence,
      leaver: holds.get(event) ?? leaverIdOf(event),
      createdAt: event.receivedAt,
      ...placeOf(event),
      ...UNTRIED,
      ...(holds.has(event) && HELD),
    })),
  );
  await transaction.insert(DeliveryEntity, deliveries);
  await addRevocations(transaction, deliveries);
  const urgent = deliveries.filter(
    ({ priority, status }) => priority === PRIORITY.removal && status === 'pending',
  );
  for (const name of new Set(urgent.map(({ handler }) => handler)))
    await endBackoffSoon(transaction, name);

  if (events.some(({ source }) => source === 'import')) await outdateRuns(transaction);
}

function recipientsOf(event: JournalEvent, handlers: readonly Subscription[]): Subscription[] {
  if (event.source === 'import') return [];
  const selecting = handlers.filter(({ on }) => selects(on, event));
  return [...new Map(selecting.map((handler) => [handler.name, handler])).values()];
}

function urgencyOf(event: JournalEvent): number {
  if (isRemoval(event)) return PRIORITY.removal;
  return event.previous && event.changed.length > 0 ? PRIORITY.change : PRIORITY.live;
}

/**
 * Gives a handler these records or leavers, behind its live events. Each is read and judged only when
 * its turn comes. One that is on offer already is not queued twice, but tried again if it has failed.
 * A push takes its twin's place, since that may be running and have read the directory too early.
 */
export async function offer(
  transaction: Transaction,
  handler: string,
  kind: Exclude<DeliveryKind, 'live'>,
  offers: readonly Offer[],
): Promise<void> {
  const createdAt = new Date().toISOString();
  const common = { ...UNTRIED, handler, kind, priority: PRIORITY.offered, createdAt };
  const isPush = kind !== 'backfill' && kind !== 'replay';
  for (const chunk of chunksOf(offers)) {
    await addHandler(transaction, handler);
    const open = (await deliveriesIn(transaction, chunk)).filter(
      (delivery) => delivery.handler === handler && delivery.kind === kind,
    );
    const twinOf = ({ lane, leaver = null }: Offer): DeliveryEntity | undefined =>
      open.find((twin) => twin.lane === lane && twin.leaver === leaver);
    const twins = chunk.flatMap((one) => twinOf(one) ?? []);
    const fresh = chunk.filter((one) => isPush || !twinOf(one));
    await makeReady(transaction, byId(twins.filter(({ attempts }) => attempts > 0)));
    await transaction.insert(
      DeliveryEntity,
      fresh.map((one) => ({ ...common, ...one })),
    );
    if (isPush) await end(transaction, byId(twins), 'leftOut');
  }
}
