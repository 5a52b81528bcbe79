import { setTimeout as sleep } from 'node:timers/promises';
import { type DataSource, MigrationExecutor } from 'typeorm';
import { MIGRATIONS } from '../../../migrations/index.js';
import { lastSignOfLife } from '../../../migrations/last-sign-of-life.js';
import { SetupError } from '../common/errors.js';
import { CLOCK_SLACK_MS } from '../common/time.js';
import type { Dialect } from './dialect.interface.js';
import { assertNoUnfinishedMove } from './move/unfinished-move.js';
import type { Transaction } from './transaction.js';

export const MIGRATIONS_TABLE = 'oneaccess_migrations';

/** A running service writes at least every 5 seconds, so a look this long after another notices one. */
export const WATCH_MS = 7000;

/** Refuses a database from a newer release. It only reads, so such a database stays untouched. */
export async function assertKnownSchema(
  dialect: Dialect,
  reader: DataSource,
): Promise<{ format: number; isCurrent: boolean; warnings: string[] }> {
  const { hasTables, warnings } = await dialect.inspect(reader);
  const applied = hasTables
    ? await reader.query<{ name: string }[]>(`SELECT name FROM ${MIGRATIONS_TABLE}`)
    : [];
  const unknown = applied.find(({ name }) => !MIGRATIONS.some((known) => known.name === name));
  if (unknown) {
    throw new SetupError(
      `The database comes from a newer release (it has migration ${unknown.name}). Upgrade oneaccess-receiver, or restore a backup made by this release.`,
    );
  }
  return { format: applied.length, isCurrent: applied.length === MIGRATIONS.length, warnings };
}

/** For a command, which must not work on the tables of another release. */
export async function assertMigrated(
  dialect: Dialect,
  reader: DataSource,
  mayBeEmpty = false,
): Promise<void> {
  if ((await assertKnownSchema(dialect, reader)).isCurrent) return assertNoUnfinishedMove(reader);
  if (mayBeEmpty && !(await dialect.inspect(reader)).hasTables) return;
  throw new SetupError('The database is not migrated to this release. Run serve once first.');
}

/** An older replica would refuse every callback once its tables have changed. It only reads. */
export async function assertNoOlderReplica(
  dialect: Dialect,
  reader: DataSource,
  format: number,
): Promise<void> {
  const last = format > 0 ? await lastSignOfLife(reader, format) : 0;
  if (Date.now() - last > CLOCK_SLACK_MS) return;
  await sleep(WATCH_MS);
  const isWrittenTo = (await lastSignOfLife(reader, format)) > last;
  // The writer may be another replica of this release, which has been quicker.
  if (!isWrittenTo || (await assertKnownSchema(dialect, reader)).isCurrent) return;
  throw new SetupError(
    'The database must be migrated, but a replica of an older release is still writing to it. Stop every replica, and start again.',
  );
}

/** Runs what is pending inside the transaction, whose lock makes replicas take turns. */
export async function migrate({ runner }: Transaction): Promise<void> {
  const writer = runner.connection;
  writer.setOptions({ migrationsTableName: MIGRATIONS_TABLE });
  writer.migrations.push(...MIGRATIONS.map((Migration) => new Migration()));
  const executor = new MigrationExecutor(writer, runner);
  executor.transaction = 'none';
  await executor.executePendingMigrations();
}
