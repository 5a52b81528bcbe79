import type { MigrationInterface, QueryRunner } from 'typeorm';
import { columnTypes } from './column-types.js';

export class CreateSchema1797724800000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const { key, serial, clustered } = columnTypes(runner);
    const recordColumns = `
      id ${key} NOT NULL PRIMARY KEY,
      disabled BOOLEAN NOT NULL,
      attributes TEXT NOT NULL,
      created_at ${key} NOT NULL,
      updated_at ${key} NOT NULL,
      deleted_at ${key},
      last_event_at ${key} NOT NULL,
      search_text TEXT NOT NULL`;
    const statements = [
      `CREATE TABLE oneaccess_users (
        ${recordColumns},
        username ${key} NOT NULL,
        name TEXT,
        first_name TEXT,
        middle_name TEXT,
        last_name TEXT,
        email TEXT,
        mobile TEXT,
        organization_id ${key},
        organization_ids TEXT NOT NULL
      )`,
      // One index finds a key's tombstones too, and lets only one live record have the key.
      `CREATE UNIQUE INDEX oneaccess_users_username
        ON oneaccess_users (username, (CASE WHEN deleted_at IS NULL THEN '' ELSE id END))`,
      `CREATE INDEX oneaccess_users_disabled
        ON oneaccess_users (disabled, id) WHERE deleted_at IS NULL`,

      `CREATE TABLE oneaccess_organizations (
        ${recordColumns},
        code ${key},
        name TEXT NOT NULL,
        parent_id ${key}
      )`,
      `CREATE UNIQUE INDEX oneaccess_organizations_code
        ON oneaccess_organizations (code, (CASE WHEN deleted_at IS NULL THEN '' ELSE id END))`,
      `CREATE INDEX oneaccess_organizations_parent ON oneaccess_organizations (parent_id, id)`,

      // No foreign keys: a reference may arrive before the organization that it names.
      `CREATE TABLE oneaccess_memberships (
        organization_id ${key} NOT NULL,
        user_id ${key} NOT NULL,
        PRIMARY KEY (organization_id, user_id)
      ) ${clustered}`,

      `CREATE TABLE oneaccess_events (
        sequence ${serial},
        id ${key} NOT NULL,
        type ${key} NOT NULL,
        subject_id ${key},
        sent_at ${key} NOT NULL,
        received_at ${key} NOT NULL,
        payload TEXT NOT NULL,
        record TEXT,
        previous TEXT,
        changed TEXT NOT NULL
      )`,
      `CREATE INDEX oneaccess_events_type ON oneaccess_events (type, sequence)`,
      `CREATE INDEX oneaccess_events_subject ON oneaccess_events (subject_id, sequence)`,

      `CREATE TABLE oneaccess_receipts (
        fingerprint ${key} NOT NULL PRIMARY KEY,
        received_at ${key} NOT NULL,
        subject_id TEXT,
        reply TEXT
      ) ${clustered}`,

      `CREATE TABLE oneaccess_deliveries (
        id ${serial},
        handler ${key} NOT NULL,
        sequence BIGINT NOT NULL,
        lane ${key} NOT NULL,
        status ${key} NOT NULL,
        attempts INTEGER NOT NULL,
        due_at BIGINT,
        last_error TEXT,
        created_at ${key} NOT NULL
      )`,
      `CREATE INDEX oneaccess_deliveries_due ON oneaccess_deliveries (handler, due_at, id)`,
      `CREATE INDEX oneaccess_deliveries_lane ON oneaccess_deliveries (handler, lane, id)`,
      `CREATE INDEX oneaccess_deliveries_status ON oneaccess_deliveries (status, id)`,
      `CREATE INDEX oneaccess_deliveries_sequence ON oneaccess_deliveries (sequence)`,

      `CREATE TABLE oneaccess_leases (
        handler ${key} NOT NULL PRIMARY KEY,
        owner TEXT NOT NULL,
        expires_at BIGINT NOT NULL
      )`,

      `CREATE TABLE oneaccess_state (
        id INTEGER NOT NULL PRIMARY KEY,
        pruned_through BIGINT NOT NULL,
        probed_at TEXT
      )`,
      `INSERT INTO oneaccess_state (id, pruned_through) VALUES (1, 0)`,
    ];
    for (const statement of statements) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
  }
}
