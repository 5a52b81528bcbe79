import { PlatformTools } from 'typeorm/platform/PlatformTools.js';
import { messageOf, SetupError } from '../common/errors.js';
import type { SqliteDriverName } from '../config/parsers.js';
import { builtinModule, BuiltinReader, BuiltinWriter } from './builtin-sqlite.js';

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
      const { Database } = PlatformTools.load('sqlite3') as { Database: unknown };
      return { name: 'sqlite3', reader: Database, writer: Database };
    } catch (error) {
      const [cause = ''] = messageOf(error).split('\n');
      faults.push(
        `The sqlite3 driver does not load (${cause}). Install python3, make and a C++ compiler, then run: npm install sqlite3 && npm explore sqlite3 -- npm run rebuild`,
      );
    }
  }
  if (wanted !== 'sqlite3') {
    if (builtinModule()) return { name: 'builtin', reader: BuiltinReader, writer: BuiltinWriter };
    faults.push(
      `Node ${process.version} lacks the builtin driver, node:sqlite. Use Node 22.13 or later.`,
    );
  }
  throw SetupError.listing(
    `ONEACCESS_SQLITE_DRIVER is ${wanted}, and no such driver works:`,
    faults,
  );
}

/** What TypeORM takes as `driver`. Its call to `verbose()` would copy values into stack traces. */
export function forTypeOrm(Database: unknown): object {
  return { verbose: () => ({ Database }) };
}
