import { Logger, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { type DataSource, QueryRunnerAlreadyReleasedError } from 'typeorm';
import { SetupError } from '../common/errors.js';
import type { DatabaseLocation } from '../config/parsers.js';
import type { Dialect, EntityList } from './dialect.interface.js';
import { PostgresDialect } from './postgres/postgres.dialect.js';
import { assertKnownSchema, assertNoOlderReplica, migrate } from './schema.js';
import { SharedValue } from './shared-value.js';
import { SqliteDialect } from './sqlite/sqlite.dialect.js';
import { Transaction } from './transaction.js';

/** The database is down, locked or full: no statement would have done better. */
export class OutageError extends Error {
  override readonly name = 'OutageError';
}

/** A write this recent vouches for the database. */
const FRESH_MS = 1000;

/** A begin that fails this soon may have met a stale connection, as after a switchover. */
const AT_ONCE_MS = 1000;

/** About what an event writes: a disk that is too full for that may still take one page. */
const PROBE_BYTES = 65_536;

const PROBE = new SharedValue<string>('probe');

type Work<T> = (transaction: Transaction) => Promise<T>;

/**
 * One connection writes, a transaction at a time, and others read. TypeORM shares a single SQLite
 * connection, on which parallel transactions would mix and readers would see uncommitted rows.
 */
export class Database implements OnModuleInit, OnApplicationShutdown {
  private lastWrite: Promise<unknown> = Promise.resolve();
  private outage: OutageError | undefined;
  /** When a transaction last ended; infinite while one is under way. */
  private usedAt = -Infinity;
  /** From an outage until a probe passes. A small write, such as a refusal's, proves too little. */
  private isInDoubt = false;
  private probing: Promise<unknown> | undefined;

  private constructor(
    readonly dialect: Dialect,
    readonly reader: DataSource,
    private readonly writer: DataSource,
    private readonly warnings: readonly string[],
  ) {}

  /** Connects, brings the schema up to date, and gives up if `check` throws. */
  static async open(
    location: DatabaseLocation,
    entities: EntityList,
    check?: (reader: DataSource) => Promise<void>,
  ): Promise<Database> {
    const dialect = dialectFor(location);
    let reader: DataSource | undefined;
    let writer: DataSource | undefined;
    try {
      reader = await dialect.openReader(entities);
      const { format, isCurrent, warnings } = await assertKnownSchema(dialect, reader);
      if (!isCurrent) await assertNoOlderReplica(dialect, reader, format);
      writer = await dialect.openWriter(entities);
      const database = new Database(dialect, reader, writer, warnings);
      if (!isCurrent) await database.transact(migrate, 'migrate');
      await check?.(reader);
      return database;
    } catch (error) {
      await Promise.allSettled([reader?.destroy(), writer && dialect.close(writer)]);
      const cause = error instanceof OutageError ? error.cause : error;
      throw error instanceof SetupError ? error : new SetupError(dialect.explain(cause));
    }
  }

  onModuleInit(): void {
    const logger = new Logger('Database');
    logger.log(`Using ${this.dialect.name}`);
    for (const warning of this.warnings) logger.warn(warning);
  }

  /** Resolves once the work is durably committed. If it throws, nothing of it remains. */
  write<T>(work: Work<T>): Promise<T> {
    const knownOutage = this.outage;
    return this.inTurn(() => {
      // Whoever waited through a failure shares it, instead of each waiting out a timeout in turn.
      if (this.outage && this.outage !== knownOutage) throw this.outage;
      return this.transact(work, 'write');
    });
  }

  /** Clears the files of what was deleted, where that is possible. Writes wait for it. */
  async scrub(): Promise<void> {
    await this.inTurn(async () => this.dialect.scrub?.()).catch((cause: unknown) => {
      throw new OutageError(
        "The rows are erased, but the database's file could not be cleared of them. Erase again",
        { cause },
      );
    });
  }

  /** Throws unless the database answers and takes writes. */
  async probe(): Promise<void> {
    await this.reader.query('SELECT 1 FROM oneaccess_notes LIMIT 1');
    if (!this.isInDoubt && performance.now() - this.usedAt < FRESH_MS) return;
    const mark = new Date().toISOString();
    // Anyone can ask for readiness, so those who ask together share one write.
    this.probing ??= this.write((transaction) =>
      PROBE.write(transaction, this.isInDoubt ? mark.padEnd(PROBE_BYTES, mark) : mark),
    ).finally(() => (this.probing = undefined));
    await this.probing;
    this.isInDoubt = false;
  }

  async onApplicationShutdown(): Promise<void> {
    // In its turn among the writes, so that none is cut off, and none starts during the close.
    await this.inTurn(async () => {
      if (!this.writer.isInitialized) return;
      await this.reader.destroy();
      await this.dialect.close(this.writer);
    });
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.lastWrite.then(work);
    this.lastWrite = result.catch(() => undefined);
    return result;
  }

  private async transact<T>(
    work: Work<T>,
    purpose: 'write' | 'migrate',
    mayRetry = true,
  ): Promise<T> {
    const startedAt = performance.now();
    this.usedAt = Infinity;
    const runner = this.writer.createQueryRunner();
    const transaction = new Transaction(runner, this.dialect);
    let begun = false;
    try {
      await this.dialect.begin(runner, purpose);
      begun = true;
      const result = await work(transaction);
      await this.dialect.commit(runner);
      this.outage = undefined;
      return result;
    } catch (error) {
      await this.dialect.rollBack(runner);
      const isLost = error instanceof QueryRunnerAlreadyReleasedError;
      if (begun && !isLost && !this.dialect.isOutage(error)) throw error;
      if (begun || !mayRetry || performance.now() - startedAt > AT_ONCE_MS) {
        this.outage = new OutageError('The database is unavailable', { cause: error });
        this.isInDoubt = true;
        throw this.outage;
      }
    } finally {
      this.usedAt = performance.now();
      await runner.release();
    }
    return this.transact(work, purpose, false);
  }
}

export function dialectFor(location: DatabaseLocation): Dialect {
  return location.kind === 'sqlite'
    ? new SqliteDialect(location.path, location.driver ?? 'auto')
    : new PostgresDialect(location.url);
}
