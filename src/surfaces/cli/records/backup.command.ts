import { existsSync } from 'node:fs';
import { rename, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { DataSource } from 'typeorm';
import { messageOf, SetupError } from '../../../platform/common/errors.js';
import { readDatabaseLocation } from '../../../platform/config/settings.js';
import { markAsCopy } from '../../../platform/database/copy-mark.js';
import { writeCopy } from '../../../platform/database/sqlite/sqlite.backup.js';
import { loadSqliteDriver } from '../../../platform/database/sqlite/sqlite.drivers.js';
import { loadSettings } from '../load-settings.js';
import { withReader } from '../with-reader.js';

export async function run(target: string, { json }: { json?: boolean }): Promise<number> {
  const location = loadSettings(readDatabaseLocation);
  if (location.kind === 'postgres') {
    throw new SetupError(
      'backup copies SQLite only. For PostgreSQL run: pg_dump --format=custom --file=FILE "$DATABASE_URL"',
    );
  }
  const file = resolve(target);
  if (existsSync(file)) throw new SetupError(`${file} exists. Give the backup a new name.`);

  const madeAt = new Date();
  const mark = (copy: DataSource): Promise<void> => markAsCopy(copy, madeAt);
  const copy = { file, driver: loadSqliteDriver(location.driver ?? 'auto'), mark };
  await withReader(location, [], (reader) =>
    writeCopy(reader, copy, (partial) => rename(partial, file)).catch((error: unknown) => {
      throw new SetupError(`Cannot write the backup ${file}: ${messageOf(error)}`);
    }),
  );
  const { size: bytes } = await stat(file);
  console.log(json ? JSON.stringify({ file, bytes }) : `Wrote ${file} (${bytes} bytes)`);
  return 0;
}
