import type { Sql } from './sql.js';

/** Lets one row stand for any number of requests without the token. */
export function addTallies(sql: Sql): Promise<void> {
  return sql.each(
    'ALTER TABLE oneaccess_refusals ADD COLUMN tally_of TEXT',
    'ALTER TABLE oneaccess_refusals ADD COLUMN count BIGINT NOT NULL DEFAULT 1',
    'ALTER TABLE oneaccess_refusals ADD COLUMN first_at TEXT',
  );
}
