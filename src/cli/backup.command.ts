import { existsSync } from 'node:fs';
import { open, rename, rm, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { messageOf, SetupError } from '../common/errors.js';
import { readDatabaseLocation } from '../config/settings.js';
import { loadSettings } from './load-settings.js';
import { withReader } from './with-reader.js';

export async function run(target: string, { json }: { json?: boolean }): Promise<number> {
  const location = loadSettings(readDatabaseLocation);
  if (location.kind === 'postgres') {
    throw new SetupError(
      'backup copies SQLite only. For PostgreSQL run: pg_dump --format=custom --file=FILE "$DATABASE_URL"',
    );
  }
  const file = resolve(target);
  if (existsSync(file)) throw new SetupError(`${file} exists. Give the backup a new name.`);

  // Under another name until it is whole, so that a cut-off backup never passes for one.
  const partial = `${file}.${process.pid}.partial`;
  await withReader(location, [], async (reader) => {
    try {
      const handle = await open(partial, 'wx', 0o600);
      await reader
        .query('VACUUM INTO ?', [partial])
        .then(() => handle.sync())
        .finally(() => handle.close());
      await rename(partial, file);
    } catch (error) {
      await rm(partial, { force: true }).catch(() => undefined);
      throw new SetupError(`Cannot write the backup ${file}: ${messageOf(error)}`);
    }
  });
  const { size: bytes } = await stat(file);
  console.log(json ? JSON.stringify({ file, bytes }) : `Wrote ${file} (${bytes} bytes)`);
  return 0;
}
