import { resolve } from 'node:path';
import { END_RESTORE } from '../../../operations/actions/record.actions.js';
import { SetupError } from '../../../platform/common/errors.js';
import type { DatabaseLocation } from '../../../platform/config/parsers.js';
import { readDatabaseLocation } from '../../../platform/config/settings.js';
import { markAsRestored } from '../../../platform/database/copy-mark.js';
import { dialectFor } from '../../../platform/database/database.js';
import { assertKnownSchema } from '../../../platform/database/schema.js';
import { restoreBackup } from '../../../platform/database/sqlite/sqlite.backup.js';
import { loadSqliteDriver } from '../../../platform/database/sqlite/sqlite.drivers.js';
import { realPathOf } from '../../../platform/database/sqlite/sqlite.files.js';
import { loadSettings } from '../load-settings.js';
import { repeatRemovals } from '../operators/removed-operators.js';
import { act, commandAsker } from '../perform.js';
import { withReader } from '../with-reader.js';
import { withReceiver } from '../with-receiver.js';
import { notingRefusal } from './noting-refusal.js';

const NEXT = 'Start the service. Then `oneaccess-receiver status` gives the steps that are left.';

interface Options {
  mark?: boolean;
  done?: boolean;
  json?: boolean;
}

export async function run(file: string | undefined, options: Options): Promise<number> {
  if ([file, options.mark, options.done].filter(Boolean).length !== 1) {
    throw new SetupError('Give restore one of: a file, --mark or --done.');
  }
  const location = loadSettings(readDatabaseLocation);
  const [result, text] = await (file
    ? replace(location, file).catch(notingRefusal('restore', location))
    : options.mark
      ? mark(location)
      : end());
  console.log(options.json ? JSON.stringify(result) : text);
  return 0;
}

async function replace(location: DatabaseLocation, file: string): Promise<[object, string]> {
  if (location.kind === 'postgres') {
    throw new SetupError(
      'restore FILE is for SQLite. For PostgreSQL stop every replica, run pg_restore, and then: oneaccess-receiver restore --mark',
    );
  }
  const [backup, database] = [realPathOf(resolve(file)), realPathOf(resolve(location.path))];
  const driver = loadSqliteDriver(location.driver ?? 'auto');
  const kept = await restoreBackup(
    backup,
    database,
    driver,
    dialectFor(location),
    commandAsker().actor,
  );
  if (kept) await repeatRemovals(location, { ...location, path: kept });
  const old = kept ? `The old database is kept as ${kept}.` : 'There was no database before.';
  return [{ database, kept }, `Restored ${database}. ${old}\n${NEXT}`];
}

async function mark(location: DatabaseLocation): Promise<[object, string]> {
  await withReader(location, [], async (reader, dialect) => {
    if (!(await dialect.inspect(reader)).hasTables) {
      throw new SetupError("The database has none of the receiver's tables. Restore it first.");
    }
    const { isCurrent } = await assertKnownSchema(dialect, reader);
    await markAsRestored(reader, commandAsker().actor);
    // Opening it acts on the mark, which a service that has started too early would not notice.
    if (isCurrent) await withReceiver(() => Promise.resolve());
  });
  return [{ marked: true }, `Marked the database as restored.\n${NEXT}`];
}

async function end(): Promise<[object, string]> {
  await act(END_RESTORE, {});
  return [
    { done: true },
    'The restore is marked as done. Paused handlers stay paused. Review each handler that keeps accounts, and push anyone who is wrongly locked out.',
  ];
}
