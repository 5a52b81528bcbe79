import type { DataSource, DataSourceOptions, QueryRunner } from 'typeorm';

export type EntityList = NonNullable<DataSourceOptions['entities']>;

export type Query = [sql: string, values?: unknown[], isStructured?: boolean];

/** How long a write waits for another process's write before the answer is "busy". */
export const LOCK_WAIT_MS = 4000;

/** All that differs between SQLite and PostgreSQL. */
export interface Dialect {
  readonly name: string;

  /** SQL for the database's clock in milliseconds, on which all replicas agree. */
  readonly now: string;

  /** Makes a connection for reading and checks it, changing nothing in the database. */
  openReader(entities: EntityList): Promise<DataSource>;

  openWriter(entities: EntityList): Promise<DataSource>;

  /** Whether the database has our tables. It throws if it has none and is unfit for them. */
  inspect(reader: DataSource): Promise<{ hasTables: boolean; warnings: string[] }>;

  /** Starts a transaction that excludes every other writer, so journal order is commit order. */
  begin(runner: QueryRunner, purpose: 'write' | 'migrate'): Promise<void>;

  /** Resolves only if the next start will find what was written. */
  commit(runner: QueryRunner): Promise<void>;

  /** Leaves the connection outside any transaction, whatever state it is in. */
  rollBack(runner: QueryRunner): Promise<void>;

  /** Runs a statement with `?` placeholders and returns its rows. */
  query(runner: QueryRunner, sql: string, parameters: readonly unknown[]): Promise<unknown[]>;

  /** Runs a handler's SQL as PostgreSQL would read it. Without this, TypeORM runs it as it is. */
  queryForHandler?(runner: QueryRunner, ...query: Query): Promise<unknown>;

  /** Makes the keys that the database counts up for a table go on from above a number. */
  advanceSerial(runner: QueryRunner, table: string, key: string, to: number): Promise<void>;

  /** Removes from the database's files what is left there of deleted and overwritten rows. */
  scrub?(): Promise<void>;

  /** Ends the statement that is running. */
  interrupt(runner: QueryRunner): Promise<void>;

  /** Whether the fault is the database's own (down, locked, full) and not the statement's. */
  isOutage(error: unknown): boolean;

  /** Why the database could not be opened, and what to do about it. */
  explain(error: unknown): string;

  close(writer: DataSource): Promise<void>;
}
