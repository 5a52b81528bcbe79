import type { MigrationInterface, QueryRunner } from 'typeorm';
import { columnTypes } from './column-types.js';

/** Only adds, so that a replica of the release before can go on writing beside a new one. */
export class ExtendSchema1797811200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const { key } = columnTypes(runner);
    const statements = [
      ...['oneaccess_users', 'oneaccess_organizations'].flatMap((table) => [
        `ALTER TABLE ${table} ADD COLUMN revoked_at ${key}`,
        `ALTER TABLE ${table} ADD COLUMN former_key ${key}`,
        `CREATE INDEX ${table}_former_key ON ${table} (former_key) WHERE former_key IS NOT NULL`,
      ]),

      // An expression and not a column, which a replica of the release before would not keep up.
      `CREATE INDEX oneaccess_users_email ON oneaccess_users (LOWER(email), id) WHERE email IS NOT NULL`,
      `CREATE INDEX oneaccess_users_mobile ON oneaccess_users (mobile, id) WHERE mobile IS NOT NULL`,

      `ALTER TABLE oneaccess_events ADD COLUMN source TEXT NOT NULL DEFAULT 'callback'`,
      `ALTER TABLE oneaccess_receipts ADD COLUMN refusal TEXT`,

      `ALTER TABLE oneaccess_deliveries ADD COLUMN after_lane ${key}`,
      `ALTER TABLE oneaccess_deliveries ADD COLUMN held_behind BIGINT`,
      `ALTER TABLE oneaccess_deliveries ADD COLUMN deaths INTEGER NOT NULL DEFAULT 0`,
      `CREATE INDEX oneaccess_deliveries_held
        ON oneaccess_deliveries (held_behind) WHERE held_behind IS NOT NULL`,

      `CREATE TABLE oneaccess_refusals (
        id BIGINT NOT NULL PRIMARY KEY,
        at ${key} NOT NULL,
        type ${key},
        subject_id ${key},
        username ${key},
        organization_code ${key},
        code TEXT NOT NULL,
        cause TEXT NOT NULL,
        hint TEXT
      )`,
      `CREATE TABLE oneaccess_notes (id ${key} NOT NULL PRIMARY KEY, value TEXT NOT NULL)`,

      `CREATE TABLE oneaccess_handlers (
        id ${key} NOT NULL PRIMARY KEY,
        paused_reason TEXT,
        held_until BIGINT,
        backfill_at ${key},
        backfill_total INTEGER,
        backfill_unqueued INTEGER,
        backfill_position ${key}
      )`,
      `CREATE TABLE oneaccess_subscriptions (
        owner TEXT NOT NULL,
        handler ${key} NOT NULL,
        selection TEXT NOT NULL,
        expires_at BIGINT NOT NULL,
        PRIMARY KEY (owner, handler)
      )`,
    ];
    for (const statement of statements) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
