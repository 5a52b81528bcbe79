// Making a copy of a SQLite database, and putting one in a database's place.
import { existsSync } from 'node:fs';
import { copyFile, link, mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { DataSource } from 'typeorm';
import { codeOf, messageOf, SetupError } from '../../common/errors.js';
import { markAsRestored } from '../copy-mark.js';
import type { Dialect } from '../dialect.interface.js';
import { assertKnownSchema } from '../schema.js';
import { checkIntegrity } from './sqlite.damage.js';
import { connect, type SqliteDriver } from './sqlite.drivers.js';
import { assertOwnLog, giveToOwner, hasForeignLog } from './sqlite.files.js';

/**
 * Writes a marked copy under a name of its own, which `finish` then changes. So a copy that was cut
 * off never passes for a whole one.
 */
export async function writeCopy<T>(
  source: DataSource,
  {
    file,
    driver,
    mark,
  }: { file: string; driver: SqliteDriver; mark: (copy: DataSource) => Promise<void> },
  finish: (partial: string) => Promise<T>,
): Promise<T> {
  const partial = `${file}.${Date.now()}.partial`;
  const handle = await open(partial, 'wx', 0o600);
  try {
    await source.query('VACUUM INTO ?', [partial]);
    const copy = await connect(partial, driver.writer);
    await mark(copy).finally(() => copy.destroy());
    await handle.sync();
    return await finish(partial);
  } finally {
    await handle.close();
    await rm(partial, { force: true });
  }
}

/** Returns the new name of the database that was at the path, or null if there was none. */
export async function restoreBackup(
  backup: string,
  path: string,
  driver: SqliteDriver,
  dialect: Dialect,
  actor: string,
): Promise<string | null> {
  const mark = (copy: DataSource): Promise<void> => markAsRestored(copy, actor);
  let source: DataSource | undefined;
  try {
    // Connecting would make the file.
    if (!existsSync(backup)) throw new SetupError('There is no such file.');
    assertOwnLog(backup);
    source = await connect(backup, driver.writer);
    await assertRestorable(source, dialect);
    await makeFolder(dirname(path));
    return await writeCopy(source, { file: path, driver, mark }, async (copy) => {
      await source?.destroy();
      giveToOwner(copy, path);
      return replaceDatabase(path, copy, driver);
    });
  } catch (error) {
    throw new SetupError(`Cannot restore ${backup}: ${messageOf(error)}`);
  } finally {
    if (source?.isInitialized) await source.destroy();
  }
}

async function makeFolder(folder: string): Promise<void> {
  if (existsSync(folder)) return;
  await makeFolder(dirname(folder));
  await mkdir(folder, { mode: 0o700 });
  giveToOwner(folder, dirname(folder));
}

async function assertRestorable(backup: DataSource, dialect: Dialect): Promise<void> {
  const verdict = await checkIntegrity(backup);
  if (verdict !== 'ok') throw new SetupError(`It is corrupt (${verdict}). Take another backup.`);
  if (!(await dialect.inspect(backup)).hasTables) {
    throw new SetupError('It is not a database of oneaccess-receiver.');
  }
  await assertKnownSchema(dialect, backup);
}

/**
 * The path has a whole database at every moment, or a service that started after a kill would make
 * an empty one. So the old file gets a second name, and the copy is then renamed over the first.
 */
async function replaceDatabase(
  path: string,
  copy: string,
  driver: SqliteDriver,
): Promise<string | null> {
  const kept = `${path}.replaced-${new Date().toISOString().replace(/[-:.]/g, '')}`;
  // SQLite would apply a log that is not the file's own. No service stores anything in that state.
  const mayOpen = existsSync(path) && !hasForeignLog(path);
  const old = mayOpen ? await connect(path, driver.writer) : undefined;
  try {
    if (old) await lockAndEmptyLog(old);
    for (const suffix of ['', '-wal', '-damaged']) {
      if (!existsSync(path + suffix)) continue;
      // Not every file system has hard links.
      await link(path + suffix, kept + suffix).catch(() => copyFile(path + suffix, kept + suffix));
    }
    await rename(copy, path);
    for (const suffix of ['-wal', '-shm', '-damaged']) await rm(path + suffix, { force: true });
  } finally {
    await old?.destroy();
  }
  return existsSync(kept) ? kept : null;
}

async function lockAndEmptyLog(database: DataSource): Promise<void> {
  try {
    await database.query('PRAGMA locking_mode = EXCLUSIVE');
    await database.query('BEGIN EXCLUSIVE');
    await database.query('COMMIT');
    await database.query('PRAGMA wal_checkpoint(TRUNCATE)');
  } catch (error) {
    if (codeOf(error) === 'SQLITE_BUSY') {
      throw new SetupError('A service or another program has the database open. Stop it first.');
    }
    // A damaged database is what a restore is for. Its log is kept beside it.
    if (!/^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? '')) throw error;
  }
}
