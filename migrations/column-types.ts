import type { QueryRunner } from 'typeorm';

interface ColumnTypes {
  /** Text that sorts by its bytes on both databases. Times are kept in it as ISO 8601. */
  key: string;
  /** A primary key that only grows, and is not used again after a delete. */
  serial: string;
  /** Ends a table whose primary key is text, so that SQLite keeps one tree for it and not two. */
  clustered: string;
}

/** Released migrations depend on these values: add to them, but change none. */
export function columnTypes(runner: QueryRunner): ColumnTypes {
  return runner.connection.options.type === 'postgres'
    ? {
        key: 'TEXT COLLATE "C"',
        serial: 'BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY',
        clustered: '',
      }
    : { key: 'TEXT', serial: 'INTEGER PRIMARY KEY AUTOINCREMENT', clustered: 'WITHOUT ROWID' };
}
