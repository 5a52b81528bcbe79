import { access, constants, mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setImmediate as yieldToLoop, setTimeout as sleep } from 'node:timers/promises';
import { type DataSource, QueryResult, type QueryRunner } from 'typeorm';
import { codeOf, messageOf, SetupError } from '../../common/errors.js';
import type { SqliteDriverName } from '../../config/parsers.js';
import { markAsCopy } from '../copy-mark.js';
import { type Dialect, type EntityList, LOCK_WAIT_MS, type Query } from '../dialect.interface.js';
import { Damage } from './sqlite.damage.js';
import { connect, loadSqliteDriver, type SqliteDriver } from './sqlite.drivers.js';
import {
  assertOwnLog,
  createPrivately,
  hasChangedSinceLog,
  inodeOf,
  realPathOf,
} from './sqlite.files.js';
import { CommitGuard } from './sqlite.guard.js';
import { LockKeeper } from './sqlite.keeper.js';
import { PreparedStatements } from './sqlite.prepared.js';
import { inOrderOfUse, statementsOf } from './sqlite.statements.js';
import { vacuum } from './sqlite.vacuum.js';

const OUTAGES = /^SQLITE_(BUSY|LOCKED|FULL|IOERR|READONLY|CANTOPEN|CORRUPT|NOTADB|NOMEM)/;

const RESTORE = 'Put a backup in its place with: oneaccess-receiver restore FILE';

const LOCK_POLL_MS = 2;

/** 16 MB of log. At SQLite's 4 MB, a full sync copies the same index pages back over and over. */
const CHECKPOINT_PAGES = 4000;

export class SqliteDialect implements Dialect {
  /** Not by `unixepoch('subsec')`, which is null before SQLite 3.42. */
  readonly now = "CAST((julianday('now') - julianday('1970-01-01')) * 86400000 AS INTEGER)";
  private readonly path: string;
  private readonly prepared = new PreparedStatements();
  private readonly driver: SqliteDriver;
  private readonly damage: Damage;
  /** There from when the writer is open. */
  private guard!: CommitGuard;
  /** Of the file that the reader has, if that was there before it. */
  private inode: bigint | undefined;

  constructor(path: string, driver: SqliteDriverName) {
    this.path = resolve(path);
    this.driver = loadSqliteDriver(driver);
    this.damage = new Damage(realPathOf(this.path), () => this.open([], this.driver.reader));
  }

  get name(): string {
    return `SQLite with the ${this.driver.name} driver`;
  }

  async openReader(entities: EntityList): Promise<DataSource> {
    // The folder is the owner's alone, since the directory is personal data.
    await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
    const path = realPathOf(this.path);
    assertOwnLog(path);
    createPrivately(path);
    this.inode = inodeOf(path);
    if (this.damage.isKnown || hasChangedSinceLog(path)) await this.damage.check();
    return this.open(entities, this.driver.reader);
  }

  async openWriter(entities: EntityList): Promise<DataSource> {
    if (this.damage.isKnown) {
      throw new SetupError(`The database ${this.path} is corrupt. ${RESTORE}`);
    }
    if (this.inode && this.inode !== inodeOf(this.path)) {
      throw new SetupError(`The database ${this.path} was replaced just now. Start again.`);
    }
    await access(dirname(this.path), constants.W_OK);
    const writer = await this.open(entities, this.driver.writer);
    // Releases before 0.3.0 did not mark their backups, but only a copy has our tables and no log.
    const { hasTables } = await this.inspect(writer);
    const [mode] = await writer.query<{ journal_mode: string }[]>('PRAGMA journal_mode');
    if (hasTables && mode?.journal_mode !== 'wal') await markAsCopy(writer);
    // When processes start together on a new file, SQLite refuses this at once instead of waiting.
    await untilUnlocked(() => writer.query('PRAGMA journal_mode = WAL'));
    await writer.query('PRAGMA synchronous = FULL');
    // What retention prunes is not followed by a VACUUM, so most of it is overwritten this way.
    await writer.query('PRAGMA secure_delete = ON');
    await writer.query(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
    // On a new database, it is the first read that makes the log's files.
    await writer.query('PRAGMA user_version');
    // From here on it never waits inside SQLite, which would block the builtin driver's thread.
    await writer.query('PRAGMA busy_timeout = 0');
    const keeper = new LockKeeper(this.path, this.driver.name);
    this.guard = new CommitGuard(this.path, writer, keeper, this.damage);
    await this.guard.start();
    return writer;
  }

  async inspect(reader: DataSource): Promise<{ hasTables: boolean; warnings: string[] }> {
    return {
      hasTables: await reader.createQueryRunner().hasTable('oneaccess_migrations'),
      warnings: [],
    };
  }

  async begin(runner: QueryRunner): Promise<void> {
    // Other requests are read meanwhile and share the commit, and another process can take its turn.
    await yieldToLoop();
    await untilUnlocked(
      () => this.guard.begin((sql) => this.query(runner, sql, [])),
      // A refused callback is lost, so an erasure's VACUUM is waited out, however large the file.
      () => this.guard.turn.wasLongLately,
    );
  }

  commit(runner: QueryRunner): Promise<void> {
    return this.guard.commit(() => this.query(runner, 'COMMIT', []));
  }

  async rollBack(runner: QueryRunner): Promise<void> {
    // After some faults, a full disk among them, SQLite has rolled back already and says so.
    await runner.query('ROLLBACK').catch(() => undefined);
    // If another connection has committed in spite of our lock, the cached pages are out of date.
    await runner.query('PRAGMA shrink_memory').catch(() => undefined);
    this.guard.end();
  }

  async query(
    runner: QueryRunner,
    sql: string,
    parameters: readonly unknown[],
  ): Promise<unknown[]> {
    try {
      return await this.prepared.run(runner, sql, parameters);
    } catch (error) {
      this.damage.notice(error);
      throw error;
    }
  }

  async queryForHandler(
    runner: QueryRunner,
    ...[sql, values, isStructured]: Query
  ): Promise<unknown> {
    const statements = statementsOf(sql);
    if (statements.length > 1 && values?.length) {
      throw new Error('SQL that is given values must be a single statement');
    }
    let result = Object.assign(new QueryResult(), { raw: [] as unknown });
    for (const statement of statements) {
      // The sqlite3 driver also takes values by name, in an object.
      const ordered = Array.isArray(values) ? inOrderOfUse(statement, values) : values;
      result = await runner.query(statement, ordered, true);
    }
    return isStructured ? result : result.raw;
  }

  async advanceSerial(runner: QueryRunner, table: string, _: string, to: number): Promise<void> {
    // A table has no row here before its first insert. SQLite never counts from below its last key.
    await runner.query(`DELETE FROM sqlite_sequence WHERE name = '${table}'`);
    await runner.query(`INSERT INTO sqlite_sequence (name, seq) VALUES ('${table}', ${to})`);
  }

  async scrub(): Promise<void> {
    // The builtin driver's writer would block the main thread. A reader has its own, and can write.
    const connection = await this.open([], this.driver.reader);
    const inTurn = async (step: () => Promise<unknown>): Promise<void> => {
      await this.guard.begin((sql) => connection.query(sql));
      // Its steps cannot run in a transaction, so it keeps only the turn.
      await connection
        .query('ROLLBACK')
        .then(step)
        .finally(() => this.guard.end());
    };
    this.guard.turn.isLong = true;
    try {
      // The system's temporary folder may be read-only, or held in memory.
      await vacuum(connection, dirname(realPathOf(this.path)), (step) =>
        untilUnlocked(() => inTurn(step)),
      );
    } finally {
      this.guard.turn.isLong = false;
      await connection.destroy();
    }
  }

  async interrupt(runner: QueryRunner): Promise<void> {
    ((await runner.connect()) as { interrupt(): void }).interrupt();
  }

  isOutage(error: unknown): boolean {
    return OUTAGES.test(codeOf(error) ?? '');
  }

  explain(error: unknown): string {
    const fixes: Partial<Record<string, string>> = {
      SQLITE_NOTADB: 'Point DATABASE_URL at a database, or at a file that does not exist yet.',
      SQLITE_CORRUPT: RESTORE,
      SQLITE_BUSY: 'Stop the program that is writing to it.',
      SQLITE_FULL: 'Free some space on its disk.',
    };
    const fix =
      fixes[codeOf(error) ?? ''] ??
      'Make the file and its folder writable for this user, or point DATABASE_URL elsewhere.';
    return `Cannot use the database ${this.path} (${messageOf(error)}). ${fix}`;
  }

  async close(): Promise<void> {
    await this.prepared.close();
    await this.guard.close();
  }

  private async open(entities: EntityList, Database: unknown): Promise<DataSource> {
    const connection = await connect(this.path, Database, entities);
    connection.subscribers.push({ afterQuery: ({ error }) => this.damage.notice(error) });
    return connection;
  }
}

/**
 * SQLite's own wait slows to ten tries a second. That misses the short gaps between the commits of
 * another process under load, for seconds on end.
 *
 * @param waitsOn While this is true, the time allowed starts anew.
 */
async function untilUnlocked(
  statement: () => Promise<unknown>,
  waitsOn = () => false,
): Promise<unknown> {
  let deadline = performance.now() + LOCK_WAIT_MS;
  for (;;) {
    try {
      return await statement();
    } catch (error) {
      if (waitsOn()) deadline = performance.now() + LOCK_WAIT_MS;
      if (codeOf(error) !== 'SQLITE_BUSY' || performance.now() > deadline) throw error;
      await sleep(LOCK_POLL_MS);
    }
  }
}
