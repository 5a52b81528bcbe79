// The tables as the database itself lists them, so that one without an entity is not forgotten either.
import type { EntityManager } from 'typeorm';
import { isPostgres } from '../is-postgres.js';

const PAGE = 250;

export interface Table {
  name: string;
  columns: string[];
  key: string[];
  /** How far the database has counted its key, which may be past its last row. 0 if it does not. */
  lastKey: number;
}

/** A row's values in the order of its table's columns, as text that both databases take. */
export type Values = (string | null)[];

const SQLITE_COLUMNS = `SELECT owner.name AS owner, field.name, field.pk AS place, serial.seq AS last
  FROM sqlite_master owner JOIN pragma_table_info(owner.name) field
    LEFT JOIN sqlite_sequence serial ON serial.name = owner.name
  WHERE owner.type = 'table' AND owner.name NOT LIKE 'sqlite%' ORDER BY owner.rowid, field.cid`;

const POSTGRES_COLUMNS = `SELECT relname AS owner, attname AS name,
    COALESCE(array_position(CAST(indkey AS SMALLINT[]), attnum) + 1, 0) AS place,
    CASE WHEN attidentity <> '' AND relname LIKE 'oneaccess%'
      THEN pg_sequence_last_value(pg_get_serial_sequence(relname, attname)) END AS last
  FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped
    LEFT JOIN pg_index ON indrelid = pg_class.oid AND indisprimary
  WHERE relkind = 'r'
    AND relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = to_regclass('oneaccess_migrations'))
  ORDER BY pg_class.oid, attnum`;

interface Column {
  owner: string;
  name: string;
  /** In the primary key, from 1. Otherwise 0. */
  place: number;
  last: unknown;
}

/** Our tables and any others beside them, in the order in which they were made. */
export async function tablesOf(manager: EntityManager): Promise<Table[]> {
  const all = await manager.query<Column[]>(
    isPostgres(manager.connection) ? POSTGRES_COLUMNS : SQLITE_COLUMNS,
  );
  return [...new Set(all.map(({ owner }) => owner))].map((name) => {
    const columns = all.filter(({ owner }) => owner === name);
    const key = columns
      .filter(({ place }) => place > 0)
      .sort((left, right) => left.place - right.place);
    return {
      name,
      columns: columns.map((column) => column.name),
      key: key.map((column) => column.name),
      lastKey: Number(key[0]?.last ?? 0),
    };
  });
}

/** A page of rows in the order of their key: the first, or the one after a row. */
export async function rowsAfter(
  manager: EntityManager,
  { name, columns, key }: Table,
  last?: Values,
): Promise<Values[]> {
  const slots = key.map((column, n) => manager.connection.driver.createParameter(column, n));
  const where = last ? `WHERE (${key.join()}) > (${slots.join()})` : '';
  const rows = await manager.query<Record<string, string | number | boolean | null>[]>(
    `SELECT ${columns.join()} FROM ${name} ${where} ORDER BY ${key.join()} LIMIT ${PAGE}`,
    last && key.map((column) => last[columns.indexOf(column)]),
  );
  return rows.map((row) =>
    Object.values(row).map(
      (value) => (typeof value === 'boolean' ? Number(value) : value)?.toString() ?? null,
    ),
  );
}

export async function countRows(manager: EntityManager, { name }: Table): Promise<number> {
  const [row] = await manager.query<{ count: unknown }[]>(`SELECT COUNT(*) AS count FROM ${name}`);
  return Number(row?.count);
}
