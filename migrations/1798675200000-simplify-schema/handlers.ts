import { columnTypes } from '../column-types.js';
import type { Sql } from './sql.js';

interface Replay {
  startedAt: string;
  total: number;
  skipped?: number;
  leftOut: object;
  expectedLeftOut: object;
}

const INSERT_RUN = `INSERT INTO oneaccess_runs
  (handler, kind, started_at, total, unqueued, position, skipped, left_out, expected_left_out, is_outdated)`;

/** Gives each handler that has deliveries a row, and its backfill and its replay rows of their own. */
export async function reshapeHandlers(sql: Sql): Promise<void> {
  const { key, clustered } = columnTypes(sql.runner);
  await sql.each(
    `INSERT INTO oneaccess_handlers (id)
     SELECT DISTINCT handler FROM oneaccess_deliveries WHERE TRUE ON CONFLICT DO NOTHING`,
    `CREATE TABLE oneaccess_runs (
      handler ${key} NOT NULL REFERENCES oneaccess_handlers (id) ON DELETE CASCADE,
      kind ${key} NOT NULL,
      started_at ${key} NOT NULL,
      total INTEGER NOT NULL,
      unqueued INTEGER NOT NULL,
      position ${key},
      skipped INTEGER NOT NULL,
      left_out TEXT NOT NULL,
      expected_left_out TEXT NOT NULL,
      is_outdated BOOLEAN NOT NULL,
      PRIMARY KEY (handler, kind)
    ) ${clustered}`,
    `${INSERT_RUN} SELECT id, 'backfill', backfill_at, COALESCE(backfill_total, 0), COALESCE(backfill_unqueued, 0),
       backfill_position, COALESCE(backfill_skipped, 0), '{}', '{}', imported_at IS NOT NULL
     FROM oneaccess_handlers WHERE backfill_at IS NOT NULL`,
  );

  const replays = await sql.query<{ id: string; replay: string }>(
    'SELECT id, replay FROM oneaccess_handlers WHERE replay IS NOT NULL',
  );
  for (const { id, replay } of replays) {
    const {
      startedAt,
      total,
      skipped = 0,
      leftOut,
      expectedLeftOut,
    } = JSON.parse(replay) as Replay;
    await sql.query(
      `${INSERT_RUN} VALUES (?, 'replay', ?, ?, 0, NULL, ?, ?, ?, FALSE)`,
      ...[id, startedAt, total, skipped, JSON.stringify(leftOut), JSON.stringify(expectedLeftOut)],
    );
  }

  const moved = ['at', 'total', 'unqueued', 'position', 'skipped'].map(
    (name) => `backfill_${name}`,
  );
  await sql.each(
    ...[...moved, 'imported_at', 'replay'].map(
      (column) => `ALTER TABLE oneaccess_handlers DROP COLUMN ${column}`,
    ),
    'ALTER TABLE oneaccess_handlers RENAME COLUMN held_until TO backoff_until',
    'ALTER TABLE oneaccess_handlers ADD COLUMN in_application BOOLEAN',
  );
}
