// Finds the open deliveries of some records or events, whichever handler they are for.
import { type DataSource, In } from 'typeorm';
import { StateError } from '../../../platform/common/errors.js';
import type { Readable, Transaction } from '../../../platform/database/transaction.js';
import { hasLeft } from '../../leavers/leaver.entity.js';
import { DeliveryEntity, offersRecord } from './delivery.entity.js';
import { idIn, laneOf } from './order.js';
import { byId, end } from './transitions.js';

/** The index on lanes begins with the handler, and this lets the database use it. */
export const OF_ANY_HANDLER = 'handler IN (SELECT id FROM oneaccess_handlers)';

export async function deliveriesIn(
  { manager }: Readable,
  places: readonly Pick<DeliveryEntity, 'lane'>[],
  condition = 'TRUE',
): Promise<DeliveryEntity[]> {
  if (places.length === 0) return [];
  return manager
    .createQueryBuilder(DeliveryEntity, 'delivery')
    .where(`${OF_ANY_HANDLER} AND ${condition}`)
    .andWhere({ lane: In(places.map(({ lane }) => lane)) })
    .getMany();
}

/** The newest of a user's open deliveries to one handler. */
export function lastDeliveryOf(
  { manager }: Readable,
  handler: string,
  userId: string,
): Promise<DeliveryEntity | null> {
  const where = { handler, lane: laneOf('user', userId) };
  return manager.findOne(DeliveryEntity, { where, order: { id: 'DESC' } });
}

/** The users whose deliveries to a handler are all pending, so that nobody needs to act. */
export async function usersOnTheirWay({ manager }: Readable, handler: string): Promise<string[]> {
  const rows = await manager
    .createQueryBuilder(DeliveryEntity, 'delivery')
    .select('lane')
    .where("handler = :handler AND lane LIKE 'user:%'", { handler })
    .groupBy('lane')
    .having("COUNT(*) FILTER (WHERE status = 'failed') = 0")
    .getRawMany<{ lane: string }>();
  return rows.map(({ lane }) => idIn(lane));
}

/** Those of the events that no handler is still owed. */
export async function withoutOpenDeliveries(
  { manager }: DataSource,
  sequences: readonly number[],
): Promise<number[]> {
  const open = await manager.findBy(DeliveryEntity, { sequence: In(sequences) });
  const owed = new Set(open.map(({ sequence }) => sequence));
  return sequences.filter((sequence) => !owed.has(sequence));
}

/** Throws while a handler is still owed one of the user's events, which must stay whole for it. */
export async function forgetDeliveriesOf(transaction: Transaction, userId: string): Promise<void> {
  const deliveries = await deliveriesIn(transaction, [{ lane: laneOf('user', userId) }]);
  // A backfill would leave a deleted user out, but its last error may show something of them.
  await end(transaction, byId(deliveries.filter(offersRecord)), 'leftOut');
  const open = deliveries.find((one) => !offersRecord(one));
  if (!open) return;
  throw new StateError({ code: 'userHasOpenDelivery', handler: open.handler });
}

/** The handler and the user of each of some open deliveries, without repeats. */
export async function subjectsOfDeliveries(
  { manager }: Readable,
  where: Partial<Pick<DeliveryEntity, 'id' | 'handler' | 'status'>>,
): Promise<{ handler: string; userId: string | null }[]> {
  const rows = await manager
    .createQueryBuilder(DeliveryEntity, 'delivery')
    .select(['handler', "CASE WHEN lane LIKE 'user:%' THEN lane END AS lane"])
    .distinct()
    .where(where)
    .getRawMany<{ handler: string; lane: string | null }>();
  return rows.map(({ handler, lane }) => ({ handler, userId: lane && idIn(lane) }));
}

/** For how many leavers a handler that keeps accounts has an open delivery. Any of theirs would close the account. */
export async function countClosingsToCome({ manager }: Readable, handler: string): Promise<number> {
  const userId = `SUBSTR(lane, ${laneOf('user').length + 1})`;
  const row = await manager
    .createQueryBuilder(DeliveryEntity, 'delivery')
    .select('COUNT(DISTINCT lane)', 'count')
    .where(`handler = :handler AND lane LIKE 'user:%' AND ${hasLeft(userId)}`, { handler })
    .getRawOne<{ count: unknown }>();
  return Number(row?.count);
}
