import { access, constants, mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setImmediate as yieldToLoop, setTimeout as sleep } from 'node:timers/promises';
import { DataSource, type QueryRunner } from 'typeorm';
import { codeOf, messageOf } from '../common/errors.js';
import type { SqliteDriverName } from '../config/parsers.js';
import { LOCK_WAIT_MS, type Dialect, type EntityList } from './dialect.interface.js';
import { forTypeOrm, loadSqliteDriver, type SqliteDriver } from './sqlite.drivers.js';

const OUTAGES = /^SQLITE_(BUSY|LOCKED|FULL|IOERR|READONLY|CANTOPEN|CORRUPT|NOTADB|NOMEM)/;

const MAX_PREPARED = 200;
const LOCK_POLL_MS = 2;

/** 16 MB of log. At SQLite's 4 MB, a full sync copies the same index pages back over and over. */
const CHECKPOINT_PAGES = 4000;

/** What we use of a driver beyond TypeORM. */
interface Connection {
  prepare(sql: string, done: (error: Error | null) => void): Statement;
  interrupt(): void;
}

interface Statement {
  all(values: readonly unknown[], done: (error: Error | null, rows: unknown[]) => void): void;
  finalize(done: (result: unknown) => void): void;
}

export class SqliteDialect implements Dialect {
  readonly now = "CAST(unixepoch('subsec') * 1000 AS INTEGER)";
  private readonly path: string;
  /** The writer's statements by their SQL. Preparing one costs a thread hop, as running it does. */
  private readonly prepared = new Map<string, Statement>();

  private readonly driver: SqliteDriver;

  constructor(path: string, driver: SqliteDriverName) {
    this.path = resolve(path);
    this.driver = loadSqliteDriver(driver);
  }

  get name(): string {
    return `SQLite with the ${this.driver.name} driver`;
  }

  async openReader(entities: EntityList): Promise<DataSource> {
    // The folder is the owner's alone, since the directory is personal data.
    await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
    return this.open(entities, this.driver.reader);
  }

  async openWriter(entities: EntityList): Promise<DataSource> {
    await access(dirname(this.path), constants.W_OK);
    const writer = await this.open(entities, this.driver.writer);
    // When processes start together on a new file, SQLite refuses this at once instead of waiting.
    await untilUnlocked(() => writer.query('PRAGMA journal_mode = WAL'));
    await writer.query('PRAGMA synchronous = FULL');
    await writer.query(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
    // From here on it never waits inside SQLite, which would block the builtin driver's thread.
    await writer.query('PRAGMA busy_timeout = 0');
    return writer;
  }

  async inspect(reader: DataSource): Promise<{ hasTables: boolean; warnings: string[] }> {
    return {
      hasTables: await reader.createQueryRunner().hasTable('oneaccess_migrations'),
      warnings: [],
    };
  }

  async begin(runner: QueryRunner): Promise<void> {
    // That driver never yields by itself, so no other request could be read and share the commit.
    if (this.driver.name === 'builtin') await yieldToLoop();
    await untilUnlocked(() => this.query(runner, 'BEGIN IMMEDIATE', []));
  }

  async rollBack(runner: QueryRunner): Promise<void> {
    // After some faults, a full disk among them, SQLite has rolled back already and says so.
    await runner.query('ROLLBACK').catch(() => undefined);
  }

  async query(
    runner: QueryRunner,
    sql: string,
    parameters: readonly unknown[],
  ): Promise<unknown[]> {
    const statement = this.prepared.get(sql) ?? (await prepare(runner, sql));
    // Taken out and put back, so that the map is in order of last use and holds no failed one.
    this.prepared.delete(sql);
    try {
      const rows = await new Promise<unknown[]>((resolve, reject) => {
        statement.all(parameters, (error, all) => (error ? reject(error) : resolve(all)));
      });
      this.prepared.set(sql, statement);
      await this.keepPrepared(MAX_PREPARED);
      return rows;
    } catch (error) {
      await finalize(statement);
      throw error;
    }
  }

  /** Only a rewrite will do: secure_delete misses what was freed before, and copies in split pages. */
  async scrub(writer: DataSource): Promise<void> {
    await untilUnlocked(() => writer.query('VACUUM'));
    await untilUnlocked(async () => {
      const [{ busy }] = await writer.query<[{ busy: number }]>('PRAGMA wal_checkpoint(TRUNCATE)');
      if (busy)
        throw Object.assign(new Error('A reader holds the old pages'), { code: 'SQLITE_BUSY' });
    });
  }

  async interrupt(runner: QueryRunner): Promise<void> {
    ((await runner.connect()) as Connection).interrupt();
  }

  isOutage(error: unknown): boolean {
    return OUTAGES.test(codeOf(error) ?? '');
  }

  explain(error: unknown): string {
    const fixes: Partial<Record<string, string>> = {
      SQLITE_NOTADB: 'Point DATABASE_URL at a database, or at a file that does not exist yet.',
      SQLITE_CORRUPT: 'Restore it from a backup.',
      SQLITE_BUSY: 'Stop the program that is writing to it.',
      SQLITE_FULL: 'Free some space on its disk.',
    };
    const fix =
      fixes[codeOf(error) ?? ''] ??
      'Make the file and its folder writable for this user, or point DATABASE_URL elsewhere.';
    return `Cannot use the database ${this.path} (${messageOf(error)}). ${fix}`;
  }

  async close(writer: DataSource): Promise<void> {
    await this.keepPrepared(0);
    await writer.destroy();
  }

  private async keepPrepared(count: number): Promise<void> {
    for (const [sql, statement] of this.prepared) {
      if (this.prepared.size <= count) return;
      this.prepared.delete(sql);
      await finalize(statement);
    }
  }

  private async open(entities: EntityList, Database: unknown): Promise<DataSource> {
    const connection = await new DataSource({
      type: 'sqlite',
      database: this.path,
      driver: forTypeOrm(Database),
      busyTimeout: LOCK_WAIT_MS,
      entities,
    }).initialize();
    // Statement journals and sorts would spill to a temporary folder, and there may be none.
    await connection.query('PRAGMA temp_store = MEMORY');
    return connection;
  }
}

/**
 * SQLite's own wait slows to ten tries a second. That misses the short gaps between the commits of
 * another process under load, for seconds on end.
 */
async function untilUnlocked(statement: () => Promise<unknown>): Promise<unknown> {
  const deadline = performance.now() + LOCK_WAIT_MS;
  for (;;) {
    try {
      return await statement();
    } catch (error) {
      if (codeOf(error) !== 'SQLITE_BUSY' || performance.now() > deadline) throw error;
      await sleep(LOCK_POLL_MS);
    }
  }
}

async function prepare(runner: QueryRunner, sql: string): Promise<Statement> {
  const connection = (await runner.connect()) as Connection;
  return new Promise((resolve, reject) => {
    const statement: Statement = connection.prepare(sql, (error) =>
      error ? reject(error) : resolve(statement),
    );
  });
}

function finalize(statement: Statement): Promise<unknown> {
  return new Promise((resolve) => statement.finalize(resolve));
}
