import { parse } from 'csv-parse/sync';
import { messageOf, SetupError } from '../../common/errors.js';
import { decodeText } from '../decode-text.js';

/** What an .xlsx file may unpack to. */
const MAX_UNPACKED_MEGABYTES = 200;

const SEPARATORS = [',', '\t', ';', '|', '，', '；'];
const SAMPLED_ROWS = 50;

export interface Row {
  /** As an editor or a spreadsheet numbers it. */
  line: number;
  cells: string[];
}

/** The rows that are not empty, of the first sheet of an .xlsx file, or of CSV or plain lines. */
export async function rowsOf(bytes: Buffer): Promise<Row[]> {
  const rows = isWorkbook(bytes) ? await sheetRows(bytes) : textRows(decodeText(bytes));
  return rows.filter(({ cells }) => cells.some((cell) => cell.trim()));
}

export function isWorkbook(bytes: Buffer): boolean {
  const magic = bytes.subarray(0, 4).toString('hex');
  if (magic !== 'd0cf11e0') return magic === '504b0304';
  throw new SetupError(
    'This is an old .xls file, or one with a password. Save it as .xlsx or CSV, without a password.',
  );
}

/** What a spreadsheet leaves of a long number that it took for a quantity. */
export function isRounded(cell: string): boolean {
  return /^\d[.,]\d+E\+\d+$/i.test(cell);
}

function textRows(text: string): Row[] {
  const [hint, named] = /^sep=(.)\r?\n/i.exec(text) ?? [];
  const body = hint ? text.slice(hint.length - 1) : text;
  try {
    return parseText(body, named ?? likeliestSeparator(body));
  } catch (error) {
    // The parser's own message quotes the cell, which may be a password.
    const { lines } = error as { lines?: number };
    throw new SetupError(
      `The file is not valid CSV: a quote is left open, at or before line ${String(lines)}.`,
    );
  }
}

function parseText(text: string, delimiter: string, to?: number): Row[] {
  const rows: Row[] = [];
  parse(text, {
    delimiter,
    to,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    on_record: (record: string[], { lines }) => {
      // An apostrophe that only keeps a spreadsheet from seeing a formula, as `export` writes it.
      rows.push({
        line: lines,
        cells: record.map((cell) => cell.replace(/^'(?=[=+\-@\t\r＝＋－＠])/, '')),
      });
      return record.slice(0, 0);
    },
  });
  return rows;
}

/** The one that cuts the most rows into the same number of cells. */
function likeliestSeparator(text: string): string {
  const scores = SEPARATORS.map((separator) => {
    const counts = new Map<number, number>();
    try {
      for (const { cells } of parseText(text.slice(0, 100_000), separator, SAMPLED_ROWS)) {
        if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
      }
    } catch {
      return 0;
    }
    // Of two that cut as many rows, the one that makes more cells.
    return Math.max(0, ...[...counts].map(([width, rows]) => rows + width / 1000));
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))] as string;
}

async function sheetRows(bytes: Buffer): Promise<Row[]> {
  const [{ unzipSync }, { readSheet }] = await Promise.all([
    import('fflate'),
    import('read-excel-file/node'),
  ]);
  try {
    let size = 0;
    unzipSync(bytes, { filter: ({ originalSize }) => ((size += originalSize), false) });
    if (size > MAX_UNPACKED_MEGABYTES * 2 ** 20)
      throw new Error(`it unpacks to over ${MAX_UNPACKED_MEGABYTES} MB`);
    const rows: unknown[][] = await readSheet(bytes, { trim: false, parseNumber: numberAsText });
    return rows.map((cells, index) => ({ line: index + 1, cells: cells.map(cellAsText) }));
  } catch (error) {
    throw new SetupError(
      `Cannot read this as an .xlsx file (${messageOf(error)}). Save it as CSV.`,
    );
  }
}

/** A spreadsheet keeps 15 digits, so a longer number is shown as the approximation that it is. */
function numberAsText(stored: string): string {
  const value = Number(stored);
  return Math.abs(value) < 1e15 ? String(value) : value.toExponential(14).toUpperCase();
}

function cellAsText(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().replace('T00:00:00.000Z', '');
  return cell === null ? '' : (cell as string | boolean).toString();
}
