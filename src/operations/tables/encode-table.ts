import { stringify } from 'csv-stringify/sync';
import type { JsonValue } from '../../platform/common/json.js';
import { toWallClock } from '../../platform/common/time.js';
import { cellOf, needsApostrophe } from './cell-text.js';
import type { WrittenCell } from './xlsx/write-xlsx.js';

const ROWS_A_WRITE = 250;

export const FORMATS = ['jsonl', 'csv', 'xlsx'] as const;

export type Format = (typeof FORMATS)[number];

export interface Rows {
  /** The properties that CSV and xlsx have, with a list or an object as JSON. JSON Lines has each row whole. */
  columns: readonly string[];
  rows: AsyncIterable<object>;
  /** With this a workbook has real numbers, and real dates in these columns. Without it all is text, as `import` reads it back. */
  times?: { columns: readonly string[]; timeZone: string };
  /** Rows that a workbook has above the header. */
  heading?: WrittenCell[][];
}

/** Encodes rows as they come, so memory does not grow with their number. */
export async function* encodeTable(
  table: Rows,
  format: Format,
): AsyncGenerator<string | Uint8Array> {
  if (format === 'jsonl') yield* asJsonLines(table.rows);
  else if (format === 'csv') yield* asCsv(asCells({ ...table, times: undefined, heading: [] }));
  else {
    const { asXlsx } = await import('./xlsx/write-xlsx.js');
    yield* asXlsx(asCells(table), table.columns.length, (table.heading?.length ?? 0) + 1);
  }
}

async function* inPages(rows: AsyncIterable<object>): AsyncGenerator<object[]> {
  const page: object[] = [];
  for await (const row of rows) if (page.push(row) === ROWS_A_WRITE) yield page.splice(0);
  if (page.length > 0) yield page;
}

async function* asJsonLines(rows: AsyncIterable<object>): AsyncGenerator<string> {
  for await (const page of inPages(rows))
    yield page.map((row) => `${JSON.stringify(row)}\n`).join('');
}

async function* asCells({
  columns,
  rows,
  times,
  heading = [],
}: Rows): AsyncGenerator<WrittenCell[][]> {
  const cellIn = (name: string, value: JsonValue | undefined): WrittenCell => {
    if (times && typeof value === 'number') return value;
    const text = cellOf(value);
    return text && times?.columns.includes(name) ? toWallClock(text, times.timeZone) : text;
  };
  yield [
    ...heading,
    columns.map((name) => (times?.columns.includes(name) ? `${name} (${times.timeZone})` : name)),
  ];
  for await (const page of inPages(rows)) {
    yield page.map((row) => {
      const values = new Map<string, JsonValue>(Object.entries(row));
      return columns.map((name) => cellIn(name, values.get(name)));
    });
  }
}

async function* asCsv(pages: AsyncIterable<WrittenCell[][]>): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads the file in a legacy code page.
  yield '\uFEFF';
  for await (const rows of pages) {
    yield stringify(rows, {
      record_delimiter: 'windows',
      cast: { string: (cell) => (needsApostrophe(cell) ? `'${cell}` : cell) },
      // Excel splits at a bare line break, and in some locales at a semicolon or tab.
      quoted_match: /[\r\n;\t]/,
    });
  }
}
