import { SetupError } from '../../platform/common/errors.js';
import { printable } from '../../platform/common/text.js';
import { isFilled } from './cell-text.js';
import {
  findHeader,
  type Header,
  isPlainList,
  listHeaders,
  type Wanted,
} from './columns/find-header.js';
import { headerKey } from './columns/header.js';
import { parseInactiveRule, StatusColumns } from './columns/status-columns.js';
import { readCsv } from './read-csv.js';
import { type FileContent, listNames, type TableFlags } from './read-file.js';
import type { Row, Sheet } from './sheet.interface.js';
import { Table } from './table.js';

const LINES_SHOWN = 10;

export interface ChosenTable {
  table: Table;
  status: StatusColumns;
}

/** The one table in a file that a command wants, or that of each sheet that `--sheet` names. */
export function readTables(file: FileContent, asked: Wanted, flags: TableFlags): ChosenTable[] {
  const sheets = 'text' in file ? [readCsv(file.text)] : file.sheets;
  const choices = (asked.fallbacks ?? []).map((keyHeaders) => ({ ...asked, keyHeaders }));
  const wanted =
    [asked, ...choices].find((one) => sheets.some(({ rows }) => findHeader(rows, one))) ?? asked;
  const rules = (flags.inactive ?? []).map(parseInactiveRule);
  const tables = (flags.sheet ? sheets : [chooseSheet(sheets, wanted)]).map((sheet) =>
    tableIn(sheet, wanted),
  );
  const headers = tables.flatMap((table) => table.headers.map(headerKey));
  const stray = rules.find(({ column }) => !headers.includes(headerKey(column)));
  if (stray) {
    throw new SetupError(
      `--inactive names "${stray.column}", which is no column. The headers are: ${listHeaders(tables[0]?.sheet.rows ?? [])}`,
    );
  }
  return tables.map((table) => ({ table, status: new StatusColumns(table, rules) }));
}

/** A second sheet with a list may be another branch, or the leavers, so it is never guessed at. */
function chooseSheet(sheets: Sheet[], wanted: Wanted): Sheet {
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  const lists = filled.filter(
    ({ rows }) => (findHeader(rows, wanted)?.end ?? Infinity) < rows.length,
  );
  const [sheet = { rows: [] }, ...rivals] = lists.length > 0 ? lists : filled;
  if (rivals.length === 0) return sheet;
  throw new SetupError(
    `It is not clear which of the sheets ${listNames([sheet, ...rivals])} to read. Name each with --sheet.`,
  );
}

function tableIn(sheet: Sheet, wanted: Wanted): Table {
  const { rows } = sheet;
  const header = findHeader(rows, wanted);
  if (!header && wanted.mayBePlain && isPlainList(rows)) {
    const inOneColumn = rows.map((row) => ({ ...row, cells: row.cells.filter(isFilled) }));
    return new Table({ ...sheet, rows: inOneColumn }, { names: [''], start: 0, end: 0 }, 0);
  }
  const [keyColumn, rival] = header ? keyColumnsIn(header, wanted) : [];
  if (header && keyColumn !== undefined && rival === undefined)
    return new Table(sheet, header, keyColumn);
  const where = sheet.name === undefined ? '' : ` of the sheet ${listNames([sheet])}`;
  const problem = header ? `Two columns${where} could be the ${wanted.keyHeaders[0] ?? ''}. ` : '';
  throw new SetupError(`${problem}${wanted.advice} The headers${where} are: ${listHeaders(rows)}`);
}

function keyColumnsIn({ names }: Header, { keyHeaders }: Wanted): number[] {
  const among = (keys: string[]): number[] =>
    names.flatMap((name, index) => (keys.includes(headerKey(name)) ? index : []));
  const exact = among(keyHeaders.slice(0, 1));
  return exact.length > 0 ? exact : among(keyHeaders);
}

export interface Tally {
  /** What the key column holds. */
  key: string;
  active: number;
  inactive: number;
  leftOut: Row[];
}

/** How a table was read, for a person to check before anything is done. */
export function describeTable(
  file: FileContent,
  { table, status }: ChosenTable,
  { key, active, inactive, leftOut }: Tally,
): string {
  const source = 'text' in file ? 'text' : `the sheet ${listNames([table.sheet])}`;
  const columns = status.columns.map(({ index }) => table.columnName(index)).join(' and ');
  const lines = leftOut.map(({ line }) => line).sort((left, right) => left - right);
  const shown = [...lines.slice(0, LINES_SHOWN), ...(lines.length > LINES_SHOWN ? ['…'] : [])];
  return printable(
    `Read ${source}: ${key} in ${table.columnName(table.keyColumn)}, ` +
      `${columns ? `status in ${columns}` : 'no status column'}. ` +
      `${active} active, ${inactive} inactive, ${lines.length} left out` +
      (lines.length > 0 ? ` (${lines.length > 1 ? 'rows' : 'row'} ${shown.join(', ')}).` : '.'),
  );
}
