import type { DataSource } from 'typeorm';
import { sqliteError } from './sqlite.drivers.js';

/**
 * Rewrites the database from its rows, and empties the log. Nothing less removes a deleted row:
 * even under `secure_delete`, copies of it stay in the unused parts of pages that were once split.
 *
 * @param connection One for this alone, since its settings are changed.
 * @param folder Takes a temporary file as large as the database, which SQLite unlinks at once.
 * @param alone Runs a step while nothing else writes, and repeats it while the database is busy.
 */
export async function vacuum(
  connection: DataSource,
  folder: string,
  alone: (step: () => Promise<unknown>) => Promise<unknown>,
): Promise<void> {
  // In memory, the temporary copy would take as much as the file is large.
  await connection.query('PRAGMA temp_store = FILE');
  await connection.query(`PRAGMA temp_store_directory = '${folder.replaceAll("'", "''")}'`);
  // To wait inside SQLite would be to wait while others are kept from writing.
  await connection.query('PRAGMA busy_timeout = 0');
  try {
    await alone(() => connection.query('VACUUM'));
  } finally {
    // This setting is the whole process's, and not the connection's.
    await connection.query("PRAGMA temp_store_directory = ''");
    // After a VACUUM that has filled the disk, this gives the space back.
    await alone(() => emptyLog(connection));
  }
}

async function emptyLog(connection: DataSource): Promise<void> {
  const [{ busy }] = await connection.query<[{ busy: number }]>('PRAGMA wal_checkpoint(TRUNCATE)');
  if (busy) throw sqliteError('BUSY', 'A reader holds the old pages');
}
