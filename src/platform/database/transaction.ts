import { setTimeout as sleep } from 'node:timers/promises';
import type { EntityManager, EntityTarget, ObjectLiteral, QueryRunner } from 'typeorm';
import type { Dialect } from './dialect.interface.js';

/** Keeps a statement well under SQLite's limits on parameters and on expression depth. */
const MAX_ROWS_PER_STATEMENT = 250;

/** Values by property name. */
type Lookup = Partial<Record<string, readonly (string | number)[]>>;
type RawRow = Record<string, unknown>;

/** What a transaction and the reading connection have in common. */
export interface Queryable {
  query(sql: string): Promise<unknown>;
}

/** The same, for a read that needs TypeORM's parameters or entities. */
export interface Readable {
  readonly manager: EntityManager;
}

/**
 * An open write transaction. Its statements each cover many rows, and are made straight from the
 * entities' metadata: with TypeORM's query builder, building them cost more than running them.
 */
export class Transaction {
  constructor(
    readonly runner: QueryRunner,
    readonly dialect: Dialect,
  ) {}

  get manager(): EntityManager {
    return this.runner.manager;
  }

  /** Runs a statement with `?` placeholders. */
  async query<Row = RawRow>(sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
    return (await this.dialect.query(this.runner, sql, parameters)) as Row[];
  }

  /** The rows in which any of the given columns has one of its listed values. */
  async find<Row extends ObjectLiteral>(entity: EntityTarget<Row>, lookup: Lookup): Promise<Row[]> {
    const { driver } = this.runner.connection;
    const { tableName, columns } = this.runner.connection.getMetadata(entity);
    const terms = columns
      .map((column) => ({ column, values: lookup[column.propertyName] ?? [] }))
      .filter(({ values }) => values.length > 0);
    if (terms.length === 0) return [];
    const where = terms.map(({ column, values }) => `${column.databaseName} IN ${slots(values)}`);
    const rows = await this.query(
      `SELECT * FROM ${tableName} WHERE ${where.join(' OR ')}`,
      terms.flatMap(({ values }) => values),
    );
    return rows.map((raw) => {
      const row: RawRow = {};
      for (const column of columns) {
        row[column.propertyName] = driver.prepareHydratedValue(raw[column.databaseName], column);
      }
      return row as Row;
    });
  }

  /** @param clause What follows the values, such as `RETURNING id`. */
  async insert<Row extends ObjectLiteral>(
    entity: EntityTarget<Row>,
    rows: readonly Partial<Row>[],
    clause = '',
  ): Promise<RawRow[]> {
    const { driver } = this.runner.connection;
    const { tableName, columns: all } = this.runner.connection.getMetadata(entity);
    const columns = all.filter((column) => column.isInsert);
    const names = columns.map((column) => column.databaseName).join(', ');
    const returned: RawRow[] = [];
    for (const chunk of chunksOf(rows)) {
      const values = chunk.flatMap((row) =>
        columns.map(
          (column): unknown =>
            driver.preparePersistentValue(row[column.propertyName], column) ?? null,
        ),
      );
      const tuples = Array(chunk.length).fill(slots(columns)).join(', ');
      const sql = `INSERT INTO ${tableName} (${names}) VALUES ${tuples} ${clause}`;
      returned.push(...(await this.query(sql, values)));
    }
    return returned;
  }

  /** Inserts rows, or overwrites those whose `id` exists. */
  async upsert<Row extends { id: string }>(
    entity: EntityTarget<Row>,
    rows: readonly Row[],
  ): Promise<void> {
    const assignments = this.runner.connection
      .getMetadata(entity)
      .columns.filter((column) => !column.isPrimary)
      .map(({ databaseName }) => `${databaseName} = excluded.${databaseName}`);
    await this.insert(entity, rows, `ON CONFLICT (id) DO UPDATE SET ${assignments.join(', ')}`);
  }

  /** Sets the given columns of the row with that `id`. */
  async update<Row extends { id: string | number }>(
    entity: new () => Row,
    { id }: NoInfer<Pick<Row, 'id'>>,
    changes: Partial<NoInfer<Row>>,
  ): Promise<void> {
    const { driver } = this.runner.connection;
    const { tableName, columns: all } = this.runner.connection.getMetadata(entity);
    const columns = all.filter(({ propertyName }) => propertyName in changes);
    const assignments = columns.map(({ databaseName }) => `${databaseName} = ?`).join(', ');
    const values = columns.map((column): unknown =>
      driver.preparePersistentValue(changes[column.propertyName as keyof Row], column),
    );
    await this.query(`UPDATE ${tableName} SET ${assignments} WHERE id = ?`, [...values, id]);
  }

  /** Deletes rows by their primary key. */
  async remove<Row extends ObjectLiteral>(
    entity: EntityTarget<Row>,
    rows: readonly Partial<Row>[],
  ): Promise<void> {
    const { tableName, primaryColumns } = this.runner.connection.getMetadata(entity);
    const match = primaryColumns.map((column) => `${column.databaseName} = ?`).join(' AND ');
    for (const chunk of chunksOf(rows)) {
      await this.query(
        `DELETE FROM ${tableName} WHERE ${chunk.map(() => match).join(' OR ')}`,
        chunk.flatMap((row) => primaryColumns.map((column): unknown => row[column.propertyName])),
      );
    }
  }
}

export function* chunksOf<T>(rows: readonly T[], size = MAX_ROWS_PER_STATEMENT): Generator<T[]> {
  for (let start = 0; start < rows.length; start += size) yield rows.slice(start, start + size);
}

/** `(?, ?, ?)`, with a placeholder for each value. */
export function slots(values: readonly unknown[]): string {
  return `(${values.map(() => '?').join(', ')})`;
}

/** For between the transactions of a long job, so that another process gets the lock for its callbacks. */
export function letOthersWrite(): Promise<void> {
  return sleep(3);
}
