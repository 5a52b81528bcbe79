import { NotFoundError, StateError } from '../../platform/common/errors.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { randomText } from '../../protocol/random-text.js';
import { foldKey } from '../../records/directory/rows.js';
import { ADMIN_TOKEN_NAME, RECEIVER } from '../../records/trail/trail.writer.js';
import { hashOfToken, OperatorEntity } from './operator.entity.js';

/** Returns the token, which cannot be had again. */
export async function addOperator(
  transaction: Transaction,
  operator: Pick<OperatorEntity, 'name' | 'role' | 'userId'>,
): Promise<string> {
  const others = await transaction.manager.find(OperatorEntity);
  // In the trail, nobody may pass for someone else.
  const taken = [ADMIN_TOKEN_NAME, RECEIVER.actor, ...others.map(({ name }) => name)];
  if (taken.map(foldKey).includes(foldKey(operator.name)))
    throw new StateError({ code: 'operatorExists' });

  const token = randomText(40);
  await transaction.insert(OperatorEntity, [
    { ...operator, tokenHash: hashOfToken(token), addedAt: new Date().toISOString() },
  ]);
  return token;
}

export async function removeOperator(transaction: Transaction, name: string): Promise<void> {
  const sql = 'DELETE FROM oneaccess_operators WHERE name = ? RETURNING 1';
  const removed = await transaction.query(sql, [name]);
  if (removed.length === 0) throw new NotFoundError({ code: 'noSuchOperator' });
}

export async function noteSeen(transaction: Transaction, name: string): Promise<void> {
  const sql = 'UPDATE oneaccess_operators SET last_seen_at = ? WHERE name = ?';
  await transaction.query(sql, [new Date().toISOString(), name]);
}

export async function forgetOperatorsOf(transaction: Transaction, userId: string): Promise<void> {
  await transaction.query('DELETE FROM oneaccess_operators WHERE user_id = ?', [userId]);
}
