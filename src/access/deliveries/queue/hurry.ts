// Gives deliveries that have failed or been put off another attempt, since their cause may be gone.
import type { Transaction } from '../../../platform/database/transaction.js';
import { keyOf, laneOf } from './order.js';
import { IS_WORTH_HURRYING, makeReady } from './transitions.js';

const MAY_BE_HURRIED = `${IS_WORTH_HURRYING} AND status <> 'held'`;

export async function hurryUser(
  transaction: Transaction,
  handler: string,
  userId: string,
): Promise<void> {
  await makeReady(transaction, [
    `handler = ? AND lane = ? AND ${MAY_BE_HURRIED}`,
    handler,
    laneOf('user', userId),
  ]);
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
