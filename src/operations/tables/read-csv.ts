import { parse } from 'csv-parse/sync';
import { SetupError } from '../../platform/common/errors.js';
import { columnLetters, isFilled, needsApostrophe, problemIn } from './cell-text.js';
import type { Cell, Row, Sheet } from './sheet.interface.js';

const SEPARATORS = [',', '\t', ';', '|', '，', '；'];
const SAMPLED_ROWS = 50;
/** As in Excel. */
const MAX_COLUMNS = 16_384;

export const OPEN_QUOTE = 'a quote is left open, and swallows the next rows. Close or remove it';
export const NO_STORED_VALUE =
  'it is a formula with no stored value. Open the file in a spreadsheet, and save it again';

/** CSV with any usual separator, or plain lines. */
export function readCsv(text: string): Sheet {
  const [hint, named] = /^sep=(.)\r?\n/i.exec(text) ?? [];
  const body = hint ? text.slice(hint.length - 1) : text;
  const separator = named ?? likeliestSeparator(body);
  const rows: Row[] = [];
  let line = 1;
  for (const record of recordsOf(body, separator)) {
    if (record.length > MAX_COLUMNS)
      throw new SetupError(`Row ${line} has over ${MAX_COLUMNS} cells.`);
    const row: Row = { line, cells: record };
    line += linesIn(record);
    // In place, so that a large file is not held twice.
    record.forEach((cell, column) => (row.cells[column] = unwrapped(cell)));
    if (row.cells.some(isFilled)) rows.push(row);
  }
  return { rows, separator };
}

/**
 * A quote inside a cell, as in `5" disk` or `="007"`, is not valid CSV but does no harm. One that
 * starts a cell does, since the cell then runs on to the next quote, in whatever row that is.
 */
function recordsOf(text: string, delimiter: string): string[][] {
  const refusal = (before: string[][], column: number): SetupError => {
    const line = before.reduce((sum, record) => sum + linesIn(record), 1);
    return new SetupError(`Row ${line}, column ${columnLetters(column)}: ${OPEN_QUOTE}.`);
  };
  try {
    return split(text, delimiter, { relax_quotes: false });
  } catch {
    // It is read again below, with more tolerance.
  }
  let records: string[][];
  try {
    records = split(text, delimiter);
  } catch (error) {
    // The parser's own message quotes the cell, which may be a password.
    const { records: to, index } = error as { records: number; index: number };
    throw refusal(to > 0 ? split(text, delimiter, { to }) : [], index);
  }
  for (const [index, record] of records.entries()) {
    // The parser leaves the opening quote in a cell whose closing one is out of place.
    const column = record.findIndex((cell) => cell.startsWith('"') && /[\r\n]/.test(cell));
    if (column !== -1) throw refusal(records.slice(0, index), column);
  }
  return records;
}

function split(
  text: string,
  delimiter: string,
  options?: { to?: number; relax_quotes?: boolean },
): string[][] {
  return parse(text, {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ...options,
  });
}

function linesIn(record: string[]): number {
  return record.reduce((sum, cell) => sum + (cell.match(/\r\n?|\n/g)?.length ?? 0), 1);
}

/** Takes off what keeps text as text: our own export's apostrophe, and Excel's `="000417"`. */
function unwrapped(text: string): Cell {
  if (text.startsWith("'") && needsApostrophe(text)) return text.slice(1);
  const quoted = /^="([^"]*)"$/.exec(text)?.[1];
  if (quoted !== undefined) return quoted;
  const problem = /^=([A-Z.]+\(|\$?[A-Z]+\$?\d)/.test(text) ? NO_STORED_VALUE : problemIn(text);
  return problem ? { problem } : text;
}

/** The one that cuts the most rows into the same number of cells. */
function likeliestSeparator(text: string): string {
  const lines = text
    .slice(0, 100_000)
    .replace(/"[^"]*"/g, '')
    .split(/[\r\n]+/, SAMPLED_ROWS);
  const scores = SEPARATORS.map((separator) => {
    const counts = new Map<number, number>();
    for (const { length } of lines.map((line) => line.split(separator))) {
      if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
    }
    // Of two that cut as many rows, the one that makes more cells.
    return Math.max(0, ...[...counts].map(([width, rows]) => rows + width / 1000));
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))] as string;
}
