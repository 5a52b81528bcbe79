// Counts and walks all users of a group, in steps that each cost the same in any directory.
import type { Queryable, Transaction } from '../../platform/database/transaction.js';
import type { User } from './records.js';

const GROUPS = {
  live: 'deleted_at IS NULL',
  active: 'deleted_at IS NULL AND disabled = FALSE',
  none: 'FALSE',
};

export type UserGroup = keyof typeof GROUPS;

/** @param limit Where to stop counting. */
export async function countUsers(
  source: Queryable,
  group: UserGroup,
  limit = Number.MAX_SAFE_INTEGER,
): Promise<number> {
  const [row] = (await source.query(
    `SELECT COUNT(*) AS count FROM (SELECT 1 FROM oneaccess_users WHERE ${GROUPS[group]} LIMIT ${limit}) AS users`,
  )) as { count: unknown }[];
  return Number(row?.count);
}

/** The next users by id, of those that existed at the time `createdBy`. */
export function usersInOrder(
  transaction: Transaction,
  group: UserGroup,
  { after, createdBy, limit }: { after: string; createdBy: string; limit: number },
): Promise<Pick<User, 'id' | 'username'>[]> {
  return transaction.query(
    `SELECT id, username FROM oneaccess_users
     WHERE ${GROUPS[group]} AND id > ? AND created_at <= ? ORDER BY id LIMIT ?`,
    [after, createdBy, limit],
  );
}
