import { existsSync } from 'node:fs';
import type { DataSource } from 'typeorm';
import { ENTITIES } from '../../../operations/operations.module.js';
import { messageOf, SetupError } from '../../../platform/common/errors.js';
import { printable } from '../../../platform/common/text.js';
import { readDatabaseLocation } from '../../../platform/config/settings.js';
import { SettingsReader } from '../../../platform/config/settings.reader.js';
import { isCopy } from '../../../platform/database/copy-mark.js';
import { Database } from '../../../platform/database/database.js';
import type { Dialect } from '../../../platform/database/dialect.interface.js';
import { assertNoData, hasData, move } from '../../../platform/database/move/move.js';
import { assertMigrated } from '../../../platform/database/schema.js';
import { addEntries } from '../../../records/trail/trail.writer.js';
import { keepHeapSmall } from '../keep-heap-small.js';
import { loadSettings, settingSources } from '../load-settings.js';
import { commandAsker } from '../perform.js';
import { showProgress } from '../progress.js';
import { withReader } from '../with-reader.js';
import { notingRefusal } from './noting-refusal.js';

export async function run({ to, json }: { to: string; json?: boolean }): Promise<number> {
  keepHeapSmall();
  const location = loadSettings(readDatabaseLocation);
  const entry = { ...commandAsker(), action: 'move', outcome: 'done' } as const;
  await withReader(location, [], async (source, dialect) => {
    await assertMovable(source, dialect);
    const target = await openTarget(to).catch((error: unknown) => {
      throw new SetupError(messageOf(error).replaceAll('DATABASE_URL', '--to'));
    });
    const { tables, notMoved } = await move(source.manager, target, showProgress, (transaction) =>
      addEntries(transaction, [entry]),
    )
      .catch((error: unknown) => {
        throw error instanceof SetupError
          ? error
          : new SetupError(`Nothing was moved. ${messageOf(error)}`);
      })
      .finally(() => target.onApplicationShutdown());
    const lines = [
      'Everything is moved, and every row matches. Point DATABASE_URL at the target, and start the service.',
      ...notMoved.map((name) => `The table ${name} was not moved, since it is not the receiver's.`),
    ];
    console.log(json ? JSON.stringify({ tables, notMoved }) : lines.map(printable).join('\n'));
  }).catch(notingRefusal('move', location));
  return 0;
}

async function assertMovable(source: DataSource, dialect: Dialect): Promise<void> {
  await assertMigrated(dialect, source);
  // Its target would not know that it has gone back in time.
  if (await isCopy(source)) {
    throw new SetupError('The source is a backup. First restore it, and run status once.');
  }
  if (!(await hasData(source.manager))) {
    throw new SetupError(
      'The source has no data. Check DATABASE_URL, or just start on the new database.',
    );
  }
}

async function openTarget(url: string): Promise<Database> {
  if (!url.trim()) throw new SetupError('--to is empty.');
  const reader = new SettingsReader([{ DATABASE_URL: url }, ...settingSources()]);
  const location = readDatabaseLocation(reader);
  reader.assertValid();
  // Asked before it is opened for writing, which would migrate it.
  if (location.kind === 'postgres' || existsSync(location.path)) {
    await withReader(location, [], async (target, dialect) => {
      if ((await dialect.inspect(target)).hasTables) await assertNoData(target.manager);
    });
  }
  return Database.open(location, ENTITIES);
}
