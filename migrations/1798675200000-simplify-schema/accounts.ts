import { columnTypes } from '../column-types.js';
import type { Sql } from './sql.js';

/** What a link has seen and written, and what the ledger needs to show the latest. */
export async function extendLinksAndLedger(sql: Sql): Promise<void> {
  const { key } = columnTypes(sql.runner);
  const flag = 'BOOLEAN NOT NULL DEFAULT FALSE';
  const added = {
    links: [
      'email TEXT',
      'username_digest TEXT',
      'put_at BIGINT',
      `has_unanswered_put ${flag}`,
      'closed_at BIGINT',
      `is_gone ${flag}`,
      'group_names TEXT',
      `is_leaving_groups ${flag}`,
      'taken_at BIGINT',
    ],
    handlers: ['is_review_wanted BOOLEAN', 'review_seen_at BIGINT'],
    deliveries: ['link_to TEXT'],
    leavers: [`returned_as ${key}`],
    revocations: ['had_account BOOLEAN'],
  };
  for (const [table, columns] of Object.entries(added)) {
    await sql.each(
      ...columns.map((column) => `ALTER TABLE oneaccess_${table} ADD COLUMN ${column}`),
    );
  }

  await sql.each(
    'UPDATE oneaccess_leavers SET returned_as = user_id WHERE returned_at IS NOT NULL',
    'CREATE INDEX oneaccess_leavers_person ON oneaccess_leavers (person) WHERE person IS NOT NULL',
    'CREATE INDEX oneaccess_revocations_reason ON oneaccess_revocations (leaver) WHERE reason IS NOT NULL',
    'CREATE INDEX oneaccess_links_taken ON oneaccess_links (handler, taken_at) WHERE taken_at IS NOT NULL',
    'DROP INDEX oneaccess_revocations_open',
    `CREATE INDEX oneaccess_revocations_open
      ON oneaccess_revocations (leaver) WHERE status IN ('pending', 'failed', 'held', 'reopened')`,
    // An erasure has taken the account's name out of the ledger, but has left the link.
    `UPDATE oneaccess_revocations AS revocation SET had_account = (account IS NOT NULL OR EXISTS (
       SELECT 1 FROM oneaccess_leavers entry JOIN oneaccess_links link ON link.user_id = entry.user_id
       WHERE entry.id = revocation.leaver AND link.handler = revocation.handler))
     WHERE verified_at IS NOT NULL`,
    // Only that there was a verified close matters by now, and not its time.
    `UPDATE oneaccess_links AS link SET closed_at = 0 WHERE EXISTS (
       SELECT 1 FROM oneaccess_leavers entry JOIN oneaccess_revocations revocation ON revocation.leaver = entry.id
       WHERE entry.user_id = link.user_id AND revocation.handler = link.handler
         AND entry.returned_at IS NULL AND revocation.verified_at IS NOT NULL)`,
  );
}
