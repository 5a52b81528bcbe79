import { type DataSource, MigrationExecutor } from 'typeorm';
import { MIGRATIONS } from '../../../migrations/index.js';
import { SetupError } from '../common/errors.js';
import type { Dialect } from './dialect.interface.js';
import { assertNoUnfinishedMove } from './move/unfinished-move.js';
import type { Transaction } from './transaction.js';

export const MIGRATIONS_TABLE = 'oneaccess_migrations';

/** Refuses a database from a newer release. It only reads, so such a database stays untouched. */
export async function assertKnownSchema(
  dialect: Dialect,
  reader: DataSource,
): Promise<{ isCurrent: boolean; warnings: string[] }> {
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
  return { isCurrent: applied.length === MIGRATIONS.length, warnings };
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

/** Runs what is pending inside the transaction, whose lock makes replicas take turns. */
export async function migrate({ runner }: Transaction): Promise<void> {
  const writer = runner.connection;
  writer.setOptions({ migrationsTableName: MIGRATIONS_TABLE });
  writer.migrations.push(...MIGRATIONS.map((Migration) => new Migration()));
  const executor = new MigrationExecutor(writer, runner);
  executor.transaction = 'none';
  await executor.executePendingMigrations();
}
