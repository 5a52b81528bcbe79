import { DataSource } from 'typeorm';
import { PlatformTools } from 'typeorm/platform/PlatformTools.js';
import { messageOf, SetupError } from '../../common/errors.js';
import type { SqliteDriverName } from '../../config/parsers.js';
import { type EntityList, LOCK_WAIT_MS } from '../dialect.interface.js';
import { builtinFault, BuiltinReader, BuiltinWriter } from './builtin-sqlite.js';

export interface SqliteDriver {
  name: 'sqlite3' | 'builtin';
  /** Each is a class with the interface of `sqlite3.Database`. */
  reader: unknown;
  writer: unknown;
}

export function loadSqliteDriver(wanted: SqliteDriverName): SqliteDriver {
  const faults: string[] = [];
  if (wanted !== 'builtin') {
    try {
      const { Database } = PlatformTools.load('sqlite3') as { Database: Sqlite3Database };
      return { name: 'sqlite3', reader: oneQueryAtATime(Database), writer: Database };
    } catch (error) {
      const [cause = ''] = messageOf(error).split('\n');
      faults.push(
        `The sqlite3 driver does not load (${cause}). Install python3, make and a C++ compiler, then run: npm install sqlite3 && npm explore sqlite3 -- npm run rebuild`,
      );
    }
  }
  if (wanted !== 'sqlite3') {
    const fault = builtinFault();
    if (!fault) return { name: 'builtin', reader: BuiltinReader, writer: BuiltinWriter };
    faults.push(
      `${fault} Use the latest Node 22 or 24, from 22.22.3 or 24.15 on, or the sqlite3 driver. Rebuild an image with --pull.`,
    );
  }
  throw SetupError.listing(
    `ONEACCESS_SQLITE_DRIVER is ${wanted}, and no such driver works:`,
    faults,
  );
}

type Sqlite3Database = new (...values: unknown[]) => { serialize(): void };

/**
 * SQLite runs a connection's queries one at a time anyway. Left to wait for its mutex, they would hold
 * the threads that the writer needs, and even the main thread, for as long as a slow one takes.
 */
function oneQueryAtATime(Database: Sqlite3Database): Sqlite3Database {
  return class extends Database {
    constructor(...values: unknown[]) {
      super(...values);
      this.serialize();
    }
  };
}

/** @param Database A driver's `reader` or `writer`. */
export async function connect(
  path: string,
  Database: unknown,
  entities: EntityList = [],
): Promise<DataSource> {
  const connection = await new DataSource({
    type: 'sqlite',
    database: path,
    driver: forTypeOrm(Database),
    busyTimeout: LOCK_WAIT_MS,
    entities,
  }).initialize();
  // Statement journals and sorts would spill to a temporary folder, and there may be none.
  await connection.query('PRAGMA temp_store = MEMORY');
  return connection;
}

/** What TypeORM takes as `driver`. Its call to `verbose()` would copy values into stack traces. */
export function forTypeOrm(Database: unknown): object {
  return { verbose: () => ({ Database }) };
}

/** A fault that we have found ourselves, in the form that the drivers give theirs. */
export function sqliteError(kind: 'BUSY' | 'IOERR', message: string): Error {
  return Object.assign(new Error(message), { code: `SQLITE_${kind}` });
}
