import type { DataSource } from 'typeorm';
import { inWords } from '../../platform/common/messages/message.js';
import { isPostgres } from '../../platform/database/is-postgres.js';
import type { PageQuery } from '../../platform/database/page.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { containsText } from '../directory/directory.conditions.js';
import { RefusalEntity } from './refusal.entity.js';
import { NAMES_RECORD, resolvedAt } from './resolution.js';

export const URL_CHECK = new SharedValue<string>('url-check');

export interface Refusal extends Omit<RefusalEntity, 'tallyOf'> {
  /** The likely fix. */
  hint: string | null;
  /** When it was made up for by a later event, or dismissed. Null while it is open. */
  resolvedAt: string | null;
}

export interface RefusalFilter extends PageQuery {
  resolved?: boolean;
  /** Of those that name no record and have one cause, only the newest, with the count of them all. */
  grouped?: boolean;
  /** Those about this user, by id or by their username. */
  userId?: string;
  /** A part of the username. */
  q?: string;
}

/** The same for the refusals that are shown, and dismissed, as one. */
const LIKENESS = `refusal.code || COALESCE(refusal.coded_hint, refusal.cause) || COALESCE(refusal.tally_of, '')
  || CASE WHEN refusal.type = 'CHECK_URL' THEN 'c' ELSE '' END`;
const GROUPS = `(SELECT MAX(id) AS id, SUM(count) AS count, MIN(COALESCE(first_at, at)) AS first_at
  FROM oneaccess_refusals refusal WHERE NOT ${NAMES_RECORD}
  GROUP BY ${LIKENESS}, dismissed_at IS NULL)`;
const IS_ABOUT_USER = `refusal.type LIKE '%USER' AND (refusal.subject_id = :userId OR (
  refusal.subject_id IS NULL AND refusal.username IN (SELECT username FROM oneaccess_users WHERE id = :userId)))`;

/** Newest first, from below an id. */
export async function storedRefusals(
  reader: DataSource,
  { resolved, grouped, userId, q }: RefusalFilter,
  range: { before: number; limit: number },
): Promise<Refusal[]> {
  const urlCheckAt = (await URL_CHECK.read(reader)) ?? '';
  const time = `COALESCE(${resolvedAt(reader)},
    CASE WHEN refusal.type = 'CHECK_URL' AND refusal.at < :urlCheckAt THEN :urlCheckAt END)`;
  const query = reader
    .createQueryBuilder(RefusalEntity, 'refusal')
    .addSelect(time, 'resolved_at')
    .where('refusal.id < :before', { before: range.before, urlCheckAt })
    .orderBy('refusal.id', 'DESC')
    .limit(range.limit);
  if (resolved !== undefined) query.andWhere(`${time} IS ${resolved ? 'NOT' : ''} NULL`);
  if (userId !== undefined) query.andWhere(IS_ABOUT_USER, { userId });
  if (q) query.andWhere(...containsText('refusal.username', q, isPostgres(reader)));
  if (grouped) {
    query
      .leftJoin(GROUPS, 'alike', 'alike.id = refusal.id')
      .addSelect(['alike.count AS total', 'alike.first_at AS began_at'])
      .andWhere(`(${NAMES_RECORD} OR alike.id IS NOT NULL)`);
  }
  const { entities, raw } = await query.getRawAndEntities<{
    resolved_at: string | null;
    total?: unknown;
    began_at?: string | null;
  }>();
  return entities.map((one, index) => {
    const { resolved_at = null, total, began_at } = raw[index] ?? {};
    const group = Number(total) > 1 && { count: Number(total), firstAt: began_at ?? null };
    return { ...toRefusal(one), resolvedAt: resolved_at, ...group };
  });
}

export function toRefusal({ tallyOf, ...refusal }: RefusalEntity): Refusal {
  return { ...refusal, hint: refusal.codedHint && inWords(refusal.codedHint), resolvedAt: null };
}

/**
 * Returns when it was first dismissed, or undefined if there is no such refusal.
 *
 * @param withAlike Also the earlier ones that a grouped list has counted with it.
 */
export async function dismissStored(
  transaction: Transaction,
  id: number,
  withAlike: boolean,
): Promise<string | undefined> {
  const isAlike = `id < ? AND dismissed_at IS NULL AND NOT ${NAMES_RECORD} AND ${LIKENESS} = (
    SELECT ${LIKENESS} FROM oneaccess_refusals refusal WHERE id = ? AND NOT ${NAMES_RECORD})`;
  const dismiss =
    'UPDATE oneaccess_refusals AS refusal SET dismissed_at = COALESCE(dismissed_at, ?)';
  const now = new Date().toISOString();
  if (withAlike) await transaction.query(`${dismiss} WHERE ${isAlike}`, [now, id, id]);
  const [row] = await transaction.query<{ dismissed_at: string }>(
    `${dismiss} WHERE id = ? RETURNING dismissed_at`,
    [now, id],
  );
  return row?.dismissed_at;
}
