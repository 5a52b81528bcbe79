// When a refused callback has been made up for, as SQL on the alias `refusal`. It is worked out on
// reading, so that an accepted event pays nothing for it.
import type { DataSource } from 'typeorm';
import { isPostgres } from '../../platform/database/is-postgres.js';

const USERS = { noun: 'USER', table: 'oneaccess_users', key: 'username', sent: 'refusal.username' };
const ORGANIZATIONS: typeof USERS = {
  noun: 'ORGANIZATION',
  table: 'oneaccess_organizations',
  key: 'code',
  sent: 'refusal.organization_code',
};

const TAKES_ACCESS = `(refusal.disables OR refusal.type LIKE 'DELETE%')`;

/** Otherwise it was refused before its message was opened, and no event can make up for it. */
export const NAMES_RECORD =
  'COALESCE(refusal.subject_id, refusal.username, refusal.organization_code) IS NOT NULL';

/** Holds for a refusal that may mean that someone who has left still has access. */
export const CONCERNS_ACCESS = `refusal.subject_id IS NOT NULL
  AND (${TAKES_ACCESS} OR ${keyIsHeldByAnother(USERS)} OR ${keyIsHeldByAnother(ORGANIZATIONS)})`;

/** When the refusal was dismissed or made up for. It is null while the refusal is open. */
export function resolvedAt(source: DataSource): string {
  const cases = [USERS, ORGANIZATIONS].map(
    (kind) =>
      `WHEN refusal.type LIKE '%${kind.noun}' THEN ${madeUpForAt(kind, isPostgres(source))}`,
  );
  return `COALESCE(refusal.dismissed_at, CASE ${cases.join(' ')} END)`;
}

function madeUpForAt(kind: typeof USERS, isPostgres: boolean): string {
  const { noun, table, key, sent } = kind;
  const field = (column: string, name: string): string =>
    isPostgres
      ? `(CAST(event.${column} AS json) ->> '${name}')`
      : `json_extract(event.${column}, '$.${name}')`;
  const isDisabled = (column: string): string =>
    `CAST(${field(column, 'disabled')} AS TEXT) IN ('true', '1')`;
  const showsNoAccess = `event.record IS NULL OR ${isDisabled('record')} OR ${isDisabled('previous')}`;

  // A refused delete or disabling needs an event that shows the record without access. Any other
  // refusal needs a callback: our own events bring nothing of what was refused.
  const firstEvent = (subjects: string, callback: string): string => `(
    SELECT MIN(received_at) FROM oneaccess_events event
    WHERE event.subject_id ${subjects} AND event.type LIKE '%${noun}' AND event.received_at > refusal.at
      AND CASE WHEN ${TAKES_ACCESS} THEN ${showsNoAccess} ELSE event.source = 'callback' AND (${callback}) END)`;
  // A refused rename is not made up for by an update that says nothing of the key.
  const settlesKey = `${sent} IS NULL OR event.record IS NULL
    OR ${field('record', key)} IN (${sent}, ${field('payload', key)})`;
  const withKey = `IN (SELECT id FROM ${table} WHERE ${key} = ${sent})`;
  // A second delete leaves no event to find.
  const alreadyGone = `(SELECT refusal.at FROM ${table}
    WHERE ${TAKES_ACCESS} AND id = refusal.subject_id AND deleted_at IS NOT NULL)`;

  return `CASE
    WHEN refusal.subject_id IS NULL THEN ${firstEvent(withKey, 'event.record IS NOT NULL')}
    WHEN NOT ${keyIsHeldByAnother(kind)}
      THEN COALESCE(${firstEvent('= refusal.subject_id', settlesKey)}, ${alreadyGone})
    END`;
}

/**
 * OneAccess said that B is `li`, while A is `li` here. So we have missed A's delete or rename, and
 * nothing that happens to B makes up for that. A 404 is about someone who had the key in the past.
 */
function keyIsHeldByAnother({ table, key, sent }: typeof USERS): string {
  return `EXISTS (SELECT 1 FROM ${table} holder
    WHERE holder.${key} = ${sent} AND holder.id <> refusal.subject_id AND refusal.code <> '404'
      AND holder.deleted_at IS NULL AND NOT holder.disabled AND holder.created_at <= refusal.at)`;
}
