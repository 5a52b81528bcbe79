import type { MigrationInterface, QueryRunner } from 'typeorm';
import { columnTypes } from './column-types.js';

/** Only adds, so that a replica of the release before can go on writing beside a new one. */
export class KeepAccounts1798156800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE oneaccess_refusals ADD COLUMN coded_hint TEXT');
    await runner.query('ALTER TABLE oneaccess_handlers ADD COLUMN coded_paused_reason TEXT');
    await runner.query('ALTER TABLE oneaccess_leavers ADD COLUMN person TEXT');
    await runner.query('ALTER TABLE oneaccess_leavers ADD COLUMN returned_at TEXT');

    const { key, clustered } = columnTypes(runner);
    // What is kept for a handler goes when it is retired, whichever release does that.
    const handler = `${key} NOT NULL REFERENCES oneaccess_handlers (id) ON DELETE CASCADE`;
    const statements = [
      'ALTER TABLE oneaccess_handlers ADD COLUMN keeps_accounts BOOLEAN',
      'ALTER TABLE oneaccess_deliveries ADD COLUMN cause TEXT',
      'ALTER TABLE oneaccess_handlers ADD COLUMN backfill_skipped INTEGER',
      'ALTER TABLE oneaccess_deliveries ADD COLUMN early_attempts INTEGER',
      `CREATE INDEX oneaccess_deliveries_failing
        ON oneaccess_deliveries (handler, id) WHERE status = 'pending' AND attempts >= 3`,
      'ALTER TABLE oneaccess_revocations ADD COLUMN reason TEXT',
      'ALTER TABLE oneaccess_revocations ADD COLUMN account TEXT',
      'ALTER TABLE oneaccess_revocations ADD COLUMN verified_at TEXT',
      'ALTER TABLE oneaccess_revocations ADD COLUMN closed_again_at TEXT',
      `CREATE TABLE oneaccess_links (
        user_id ${key} NOT NULL,
        handler ${handler},
        account_id ${key},
        has_numeric_id BOOLEAN,
        claimed_name ${key},
        username TEXT,
        person ${key},
        closed_by_us BOOLEAN NOT NULL,
        saved_at ${key} NOT NULL,
        PRIMARY KEY (user_id, handler)
      ) ${clustered}`,
      // The handler comes last, or SQLite would choose an index for that alone, and read all of it.
      'CREATE UNIQUE INDEX oneaccess_links_account ON oneaccess_links (account_id, handler)',
      `CREATE UNIQUE INDEX oneaccess_links_claim
        ON oneaccess_links (claimed_name, handler) WHERE claimed_name IS NOT NULL`,
      'CREATE INDEX oneaccess_links_person ON oneaccess_links (person, handler) WHERE person IS NOT NULL',
      `CREATE TABLE oneaccess_reviews (id ${handler} PRIMARY KEY, summary TEXT, failure TEXT, findings TEXT)`,
    ];
    for (const statement of statements) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
