// Gives deliveries that have failed or been put off another attempt, since their cause may be gone.
import { slots, type Transaction } from '../../../platform/database/transaction.js';
import { IS_SCHEDULED, OF_ANY_PRIORITY } from './delivery.entity.js';
import { keyOf, laneOf } from './order.js';
import { IS_WORTH_HURRYING, makeReady } from './transitions.js';

const MAY_BE_HURRIED = `${IS_WORTH_HURRYING} AND status <> 'held'`;

/** It has failed, and its next attempt needs nothing but its time. */
export const AWAITS_RETRY = `${OF_ANY_PRIORITY} AND ${IS_SCHEDULED} AND attempts > 0 AND deaths = 0`;

/** Callbacks wait while they are written. The rest follow when the next early try succeeds. */
const RETRIES_AT_ONCE = 500;

/** The most urgent of a handler's retries that lie ahead. */
export async function hurryRetries(transaction: Transaction, handler: string): Promise<void> {
  await makeReady(transaction, [
    `id IN (SELECT id FROM oneaccess_deliveries WHERE handler = ? AND ${AWAITS_RETRY} AND due_at > ?
       ORDER BY leaver IS NULL, id LIMIT ${RETRIES_AT_ONCE})`,
    handler,
    Date.now(),
  ]);
}

export async function hurryLanes(
  transaction: Transaction,
  handler: string,
  lanes: readonly string[],
): Promise<void> {
  if (lanes.length === 0) return;
  await makeReady(transaction, [
    `handler = ? AND lane IN ${slots(lanes)} AND ${MAY_BE_HURRIED}`,
    handler,
    ...lanes,
  ]);
}

export function hurryUser(
  transaction: Transaction,
  handler: string,
  userId: string,
): Promise<void> {
  return hurryLanes(transaction, handler, [laneOf('user', userId)]);
}

/** Those of each user who is taking a username into use. */
export function hurryTakersOf(
  transaction: Transaction,
  handler: string,
  username: string,
): Promise<void> {
  return hurryLanesWith('takes_key', transaction, handler, username);
}

/** Those of each user who has had it. */
export function hurryHoldersOf(
  transaction: Transaction,
  handler: string,
  username: string,
): Promise<void> {
  return hurryLanesWith('had_key', transaction, handler, username);
}

async function hurryLanesWith(
  column: 'takes_key' | 'had_key',
  transaction: Transaction,
  handler: string,
  username: string,
): Promise<void> {
  const lanes = `SELECT lane FROM oneaccess_deliveries WHERE handler = ? AND ${column} = ?`;
  await makeReady(transaction, [
    `handler = ? AND lane IN (${lanes}) AND ${MAY_BE_HURRIED}`,
    handler,
    handler,
    keyOf({ username }),
  ]);
}
