// `node:sqlite` behind the part of the `sqlite3` package's interface that TypeORM and we use.
import { Worker } from 'node:worker_threads';
import { parametersOf } from './sqlite.statements.js';

type Values = readonly unknown[];
type Callback = (this: Outcome, error: Error | null, rows: unknown[]) => void;

interface Outcome {
  rows?: unknown[];
  lastID?: number;
  changes?: number;
}

interface NativeStatement {
  all(...values: Values): object[];
  run(...values: Values): { lastInsertRowid: number; changes: number };
}

/** Declared here, since the types of the oldest Node that we support lack it. */
interface NativeModule {
  DatabaseSync: new (
    path: string,
    options: object,
  ) => { prepare(sql: string): NativeStatement; close(): void };
}

/** It mended the race of sqlite.org/wal.html#walresetbug. scripts/ensure-sqlite3.js names it too. */
const FIRST_SAFE_VERSION = '3.51.3';

/** As the `sqlite3` package is compiled. */
const OPTIONS = { enableDoubleQuotedStringLiterals: true };

/** A statement that takes no lock. */
const NO_OP = 'PRAGMA busy_timeout';

const CODES: Partial<Record<number, string>> = {
  5: 'BUSY',
  6: 'LOCKED',
  7: 'NOMEM',
  8: 'READONLY',
  10: 'IOERR',
  11: 'CORRUPT',
  13: 'FULL',
  14: 'CANTOPEN',
  19: 'CONSTRAINT',
  26: 'NOTADB',
};

/** Text, and not a file, so that it is found under either module system and in a bundle. */
const READER_THREAD = `
  const { parentPort, workerData: [path, options] } = require('node:worker_threads');
  let database;
  parentPort.on('message', ([sql, values]) => {
    try {
      database ??= new (require('node:sqlite').DatabaseSync)(path, options);
      parentPort.postMessage({ rows: database.prepare(sql).all(...values) });
    } catch ({ message, errcode }) {
      parentPort.postMessage({ error: { message, errcode } });
    }
  });`;

function builtinModule(): NativeModule | undefined {
  return process.getBuiltinModule('node:sqlite') as NativeModule | undefined;
}

/** Why this Node's SQLite cannot be used, if so. */
export function builtinFault(): string | undefined {
  const { sqlite } = process.versions;
  if (!sqlite || !builtinModule())
    return `Node ${process.version} lacks the builtin driver, node:sqlite.`;
  if (sqlite.localeCompare(FIRST_SAFE_VERSION, 'en', { numeric: true }) >= 0) return undefined;
  return `The builtin driver of Node ${process.version} is SQLite ${sqlite}. Before ${FIRST_SAFE_VERSION}, SQLite can lose commits or corrupt the file when two processes write.`;
}

/** Runs on the main thread, which saves a hop for each of a transaction's short statements. */
export class BuiltinWriter {
  private readonly native: InstanceType<NativeModule['DatabaseSync']>;

  constructor(path: string, opened: Callback) {
    try {
      this.native = new (builtinModule() as NativeModule).DatabaseSync(path, OPTIONS);
    } catch (error) {
      throw translated(error);
    }
    settle(opened, () => ({}));
  }

  run(sql: string, ...rest: [Callback] | [Values | undefined, Callback]): void {
    const [values, done] = rest.length === 1 ? [[], ...rest] : rest;
    settle(done, () => {
      const { lastInsertRowid, changes } = this.native.prepare(sql).run(...bound(sql, values));
      return { lastID: lastInsertRowid, changes };
    });
  }

  all(sql: string, values: Values | undefined, done: Callback): void {
    settle(done, () => ({
      rows: this.native
        .prepare(sql)
        .all(...bound(sql, values))
        .map(plainRow),
    }));
  }

  prepare(sql: string, prepared: Callback): object {
    let statement: NativeStatement;
    settle(prepared, () => ((statement = this.native.prepare(sql)), {}));
    return {
      all: (values: Values, done: Callback) =>
        settle(done, () => ({ rows: statement.all(...values.map(toSqlite)) })),
      finalize: (done: () => void) => done(),
    };
  }

  /** Nothing can be running: it would have the thread. */
  interrupt(): void {}

  close(closed: Callback): void {
    settle(closed, () => (this.native.close(), {}));
  }
}

/** Runs on a thread of its own, so that a slow search holds up no callback. */
export class BuiltinReader {
  private readonly thread: Worker;
  private readonly waiting: Callback[] = [];

  constructor(path: string, opened: Callback) {
    const resourceLimits = { maxYoungGenerationSizeMb: 4 };
    this.thread = new Worker(READER_THREAD, {
      eval: true,
      execArgv: [],
      workerData: [path, OPTIONS],
      resourceLimits,
    });
    this.thread.on('message', ({ rows = [], error }: Outcome & { error?: object }) => {
      if (this.waiting.length === 1) this.thread.unref();
      this.waiting.shift()?.call({}, error ? translated(error) : null, rows);
    });
    this.thread.on('error', (error) =>
      this.waiting.splice(0).forEach((done) => done.call({}, error, [])),
    );
    this.run(NO_OP, opened);
  }

  /** TypeORM passes values too for an INSERT, as when a restored copy is marked. */
  run(sql: string, ...rest: [done: Callback] | [values: Values | undefined, done: Callback]): void {
    if (rest.length === 1) this.all(sql, [], rest[0]);
    else this.all(sql, ...rest);
  }

  all(sql: string, values: Values | undefined, done: Callback): void {
    this.thread.postMessage([sql, bound(sql, values)]);
    this.waiting.push(done);
    this.thread.ref();
  }

  close(closed: Callback): void {
    // In its turn, so that every query before it is answered.
    this.run(NO_OP, () => {
      this.thread.ref();
      void this.thread.terminate().then(() => closed.call({}, null, []));
    });
  }
}

function settle(done: Callback, work: () => Outcome): void {
  try {
    const outcome = work();
    queueMicrotask(() => done.call(outcome, null, outcome.rows ?? []));
  } catch (error) {
    queueMicrotask(() => done.call({}, translated(error), []));
  }
}

/** `sqlite3` fills every parameter from one list. `node:sqlite` wants those with a name apart. */
function bound(sql: string, given: Values = []): Values {
  const values = given.map(toSqlite);
  if (!/[$:@]|\?\d/.test(sql)) return values;
  const pairs = parametersOf(sql).map((name, index) => [name, values[index] ?? null] as const);
  return [
    Object.fromEntries(pairs.filter(([name]) => name !== '?')),
    ...pairs.filter(([name]) => name === '?').map(([, value]) => value),
  ];
}

/** A plain number would be bound as a float, and stored in a text column as `1.0`. */
function toSqlite(value: unknown): unknown {
  if (value instanceof Date) return value.getTime();
  const isWhole = typeof value === 'boolean' || Number.isSafeInteger(value);
  return isWhole ? BigInt(value as number) : (value ?? null);
}

function plainRow(row: object): object {
  const entries = Object.entries(row) as [string, unknown][];
  return Object.fromEntries(
    entries.map(([name, value]) => [
      name,
      value instanceof Uint8Array ? Buffer.from(value) : value,
    ]),
  );
}

function translated(error: unknown): Error {
  const { message, errcode = 1 } = error as { message: string; errcode?: number };
  // The low byte of an extended code is the primary one.
  const code = `SQLITE_${CODES[errcode & 0xff] ?? 'ERROR'}`;
  return Object.assign(new Error(`${code}: ${message}`), { code });
}
