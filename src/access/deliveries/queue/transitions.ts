// How a delivery goes from one state to the next. Each change also writes to the ledger of leavers,
// in the same transaction, so that the two cannot disagree.
import { chunksOf, slots, type Transaction } from '../../../platform/database/transaction.js';
import { type Outcome, type Owed, reviseRevocations } from '../../leavers/ledger.js';
import { judge } from '../../leavers/standing.js';
import { DeliveryEntity, type Tier } from './delivery.entity.js';
import { firstPredecessorOf, idIn, predecessorsOf } from './order.js';

export type Progress = Pick<
  DeliveryEntity,
  'status' | 'attempts' | 'deaths' | 'dueAt' | 'lastError'
> &
  Partial<Pick<DeliveryEntity, 'earlyAttempts' | 'waitsFor' | 'linkTo'>>;

export const HELD = { status: 'held', dueAt: null } as const;

/** Some deliveries: a condition in SQL, and the values for its placeholders. */
type Selection = [condition: string, ...values: unknown[]];

type Changed = Owed & { id: unknown };

const CHANGED = 'RETURNING id, handler, leaver';

const MAKE_READY = `UPDATE oneaccess_deliveries SET status = 'pending', waits_for = NULL, due_at = NULL,
  early_attempts = early_attempts + CASE WHEN due_at IS NULL OR early_attempts >= attempts THEN 0 ELSE 1 END`;

/** It has failed or been put off. One that killed the process is left to an operator, since each death loses callbacks. */
export const IS_WORTH_HURRYING = 'last_error IS NOT NULL AND deaths = 0';

export function byId(deliveries: readonly Pick<DeliveryEntity, 'id'>[]): Selection {
  const ids = deliveries.map(({ id }) => id);
  return ids.length > 0 ? [`id IN ${slots(ids)}`, ...ids] : ['FALSE'];
}

/** The only way in which a delivery ends. It readies those that waited, and returns how many ended. */
export async function end(
  transaction: Transaction,
  [condition, ...values]: Selection,
  outcome: Outcome,
): Promise<number> {
  const sql = `DELETE FROM oneaccess_deliveries WHERE ${condition} ${CHANGED}`;
  const ended = await transaction.query<Changed>(sql, values);
  for (const ids of chunksOf(ended.map(({ id }) => id))) {
    await transaction.query(`${MAKE_READY} WHERE waits_for IN ${slots(ids)}`, ids);
  }
  await tellLedger(transaction, ended, outcome);
  return ended.length;
}

/** Makes deliveries due now, and returns their ids. */
export async function makeReady(
  transaction: Transaction,
  [condition, ...values]: Selection,
): Promise<number[]> {
  const sql = `${MAKE_READY} WHERE ${condition} ${CHANGED}`;
  const ready = await transaction.query<Changed>(sql, values);
  await tellLedger(transaction, ready);
  return ready.map(({ id }) => Number(id));
}

/** Notes what came of a turn that did not end a delivery. It does nothing if that has ended meanwhile. */
export async function advance(
  transaction: Transaction,
  delivery: DeliveryEntity,
  progress: Partial<Progress>,
): Promise<void> {
  const isOpen = async (id: number): Promise<boolean> =>
    (await transaction.find(DeliveryEntity, { id: [id] })).length > 0;
  if (!(await isOpen(delivery.id))) return;
  if (progress.status === 'held') {
    // Asked again under the lock: after a release, nothing would ever end the hold.
    const [person] = await judge(transaction, [{ userId: idIn(delivery.lane) }]);
    if (person?.standing !== 'held') return;
  }
  // A backfill that waited for this call may now go before it.
  await transaction.query(
    `${MAKE_READY} WHERE handler = ? AND lane = ? AND kind <> 'live' AND leaver IS NULL AND waits_for IS NOT NULL`,
    [delivery.handler, delivery.lane],
  );
  await transaction.update(DeliveryEntity, delivery, progress);
  if (progress.status) await tellLedger(transaction, [delivery]);
  // What it is to wait for may have ended meanwhile.
  if (progress.waitsFor && !(await isOpen(progress.waitsFor)))
    await makeReady(transaction, byId([delivery]));
}

/**
 * Takes deliveries out of the queue until the end of what they wait for, so that they are not read
 * again and again. A leaver does not wait idly: whatever has failed before it gets another attempt.
 */
export async function setWaiting(
  transaction: Transaction,
  [condition, ...values]: Selection,
  tier: Tier,
): Promise<void> {
  const predecessor = firstPredecessorOf(tier);
  const waiting = await transaction.query<{ leaver: string | null; waits_for: unknown }>(
    `UPDATE oneaccess_deliveries AS delivery SET due_at = NULL, waits_for = ${predecessor}
     WHERE ${condition} AND ${predecessor} IS NOT NULL RETURNING leaver, waits_for`,
    values,
  );
  const beforeLeavers = waiting.flatMap((row) => (row.leaver === null ? [] : [row.waits_for]));
  if (beforeLeavers.length === 0) return;

  const relations = predecessorsOf('live');
  const allBefore = `WITH RECURSIVE earlier (id) AS (
      SELECT id FROM oneaccess_deliveries WHERE id IN ${slots(beforeLeavers)}
      UNION
      SELECT CASE relation.column1 ${relations.map((sql, n) => `WHEN ${n} THEN ${sql}`).join(' ')} END
      FROM earlier JOIN oneaccess_deliveries delivery ON delivery.id = earlier.id
        CROSS JOIN (VALUES ${relations.map((_, n) => `(${n})`).join(', ')}) AS relation)
    SELECT id FROM earlier`;
  await makeReady(transaction, [`id IN (${allBefore}) AND ${IS_WORTH_HURRYING}`, ...beforeLeavers]);
}

async function tellLedger(
  transaction: Transaction,
  changed: readonly Owed[],
  outcome?: Outcome,
): Promise<void> {
  for (const chunk of chunksOf(changed)) {
    const leavers = chunk.flatMap(({ leaver }) => leaver ?? []);
    const open = await transaction.find(DeliveryEntity, { leaver: leavers });
    await reviseRevocations(transaction, chunk, open, outcome);
  }
}
