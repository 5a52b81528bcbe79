import { columnTypes } from '../column-types.js';
import type { Sql } from './sql.js';

/**
 * Gives each column one meaning. A `sequence` of 0 stood for none, and a `due_at` was 0 or 1 for a
 * priority, null for a wait, and otherwise a time.
 */
export function reshapeDeliveries(sql: Sql): Promise<void> {
  const { key } = columnTypes(sql.runner);
  const alter = 'ALTER TABLE oneaccess_deliveries';
  return sql.each(
    ...['due', 'sequence', 'held'].map((index) => `DROP INDEX oneaccess_deliveries_${index}`),
    // SQLite cannot make a column nullable, so a new one takes its place.
    `${alter} RENAME COLUMN sequence TO former_sequence`,
    `${alter} RENAME COLUMN held_behind TO waits_for`,
    `${alter} ADD COLUMN sequence BIGINT`,
    `${alter} ADD COLUMN kind ${key} NOT NULL DEFAULT 'live'`,
    `${alter} ADD COLUMN priority INTEGER NOT NULL DEFAULT 0`,
    `UPDATE oneaccess_deliveries SET
       sequence = NULLIF(former_sequence, 0),
       kind = CASE WHEN former_sequence <> 0 THEN 'live'
         ELSE COALESCE(cause, CASE WHEN leaver IS NULL THEN 'backfill' ELSE 'replay' END) END,
       priority = CASE WHEN former_sequence <> 0 THEN 2 ELSE 3 END,
       waits_for = CASE WHEN status = 'pending' AND due_at IS NULL THEN waits_for END,
       due_at = CASE WHEN due_at > 1 THEN due_at END,
       early_attempts = COALESCE(early_attempts, 0)`,
    // A handler that keeps accounts takes its leavers first, and they wait behind nothing.
    `UPDATE oneaccess_deliveries SET priority = 0, waits_for = NULL
     WHERE kind = 'live' AND leaver IS NOT NULL
       AND handler IN (SELECT id FROM oneaccess_handlers WHERE keeps_accounts)`,
    `${alter} DROP COLUMN former_sequence`,
    `${alter} DROP COLUMN cause`,
    `CREATE INDEX oneaccess_deliveries_due ON oneaccess_deliveries (handler, priority, due_at, id)
       WHERE status = 'pending' AND waits_for IS NULL`,
    'CREATE INDEX oneaccess_deliveries_sequence ON oneaccess_deliveries (sequence) WHERE sequence IS NOT NULL',
    'CREATE INDEX oneaccess_deliveries_waits_for ON oneaccess_deliveries (waits_for) WHERE waits_for IS NOT NULL',
  );
}
