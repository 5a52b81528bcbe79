import type { DataSource } from 'typeorm';
import { slots, type Transaction } from '../../platform/database/transaction.js';
import { USERS } from '../directory/record.kinds.js';
import type { Row, User } from '../directory/records.js';
import { storedRows } from '../directory/stored-records.js';
import type { RefusalEntity } from './refusal.entity.js';
import { CONCERNS_ACCESS, resolvedAt } from './resolution.js';

/** Removes and counts old refusals, but for the open ones that may mean that a leaver still has access. */
export async function pruneRefusals(transaction: Transaction, cutoff: string): Promise<number> {
  const pruned = await transaction.query(
    `DELETE FROM oneaccess_refusals AS refusal WHERE at < ?
     AND (${CONCERNS_ACCESS} AND ${resolvedAt(transaction.runner.connection)} IS NULL) IS NOT TRUE
     RETURNING id`,
    [cutoff],
  );
  return pruned.length;
}

/** Takes the username out of each new refusal that is about an erased user. */
export async function dropErasedUsernames(
  reader: DataSource,
  refusals: readonly RefusalEntity[],
): Promise<void> {
  const named = refusals.filter(({ subjectId, username }) => subjectId && username);
  if (named.length === 0) return;
  const ids = named.flatMap(({ subjectId }) => subjectId ?? []);
  const users = new Map((await storedRows(reader, USERS, ids)).map((user) => [user.id, user]));
  for (const refusal of named) {
    const { deletedAt, username, disabled } = users.get(refusal.subjectId ?? '') ?? {};
    if (deletedAt && deletedAt < refusal.at && !username && !disabled) refusal.username = null;
  }
}

/** Removes the refusals about a deleted user, and returns how many there were. */
export async function forgetRefusalsOf(
  transaction: Transaction,
  { id, deletedAt }: Row<User>,
  usernames: readonly string[],
): Promise<number> {
  // A refusal that came after the delete, under a username that someone else has now, is theirs.
  const removed = await transaction.query(
    `DELETE FROM oneaccess_refusals
     WHERE (subject_id = ? AND type LIKE '%USER') OR (subject_id IS NULL AND username IN ${slots(usernames)}
       AND (at <= ? OR username NOT IN (SELECT username FROM oneaccess_users WHERE deleted_at IS NULL)))
     RETURNING id`,
    [id, ...usernames, deletedAt],
  );
  return removed.length;
}
