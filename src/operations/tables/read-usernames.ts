import { asIdentifier, columnLetters, isFilled, placeOf, shownIn } from './cell-text.js';
import { headerKey, namesSomeone, USER_HEADERS, VAGUE_HEADERS } from './columns/header.js';
import { readFile, type TableFlags } from './read-file.js';
import { type ChosenTable, describeTable, readTables, type Tally } from './read-tables.js';
import type { Row, Sheet } from './sheet.interface.js';
import type { Table } from './table.js';

const NAME_HEADERS = ['name', ...USER_HEADERS.name, ...VAGUE_HEADERS.name];
const EMAIL_HEADERS = [
  ['userprincipalname', 'upn'],
  ['email', ...USER_HEADERS.email, 'primaryemail'],
];
const NO_USERNAME =
  'it is blank, so it is not clear who this row is. Fill it in, or delete the row';

export interface UsernameList {
  /** Who should have access: each username as the file has it, and as it was probably meant. */
  active: Map<string, string>;
  /** The usernames in the rows that are marked as inactive. */
  inactive: Set<string>;
  /** What could be a username in a part of the file that was not read, with the refusal if it is. */
  unread: Map<string, string>;
  /** How the file was read, a line for each sheet. */
  summary: string[];
}

/**
 * @param flags `column` is the usernames' header, where that is not one of the usual ones. With
 * `orEmails`, a column of emails stands in where there is none.
 */
export async function readUsernames(
  bytes: Buffer,
  flags: TableFlags & { column?: string; orEmails?: boolean },
): Promise<UsernameList> {
  const { column, orEmails } = flags;
  const file = await readFile(bytes, flags);
  const usual = ['username', ...USER_HEADERS.username, ...VAGUE_HEADERS.username];
  const wanted = {
    keyHeaders: column === undefined ? usual : [headerKey(column)],
    fallbacks: orEmails && column === undefined ? EMAIL_HEADERS : [],
    mayBePlain: column === undefined,
    advice: 'Name the column of usernames with --column.',
  };
  const tables = readTables(file, wanted, flags);
  const list: UsernameList = {
    active: new Map(),
    inactive: new Set(),
    unread: new Map(),
    summary: [],
  };
  for (const sheet of 'sheets' in file ? file.sheets : []) {
    if (!tables.some(({ table }) => table.sheet.name === sheet.name)) noteUnread(sheet, list);
  }
  for (const chosen of tables)
    list.summary.push(describeTable(file, chosen, addRows(chosen, list)));
  return list;
}

function addRows({ table, status }: ChosenTable, list: UsernameList): Tally {
  const { keyColumn, headers, sheet } = table;
  const tally: Tally = { key: 'username', active: 0, inactive: 0, leftOut: [...table.leftOut] };
  // A separator without quotes moves every later cell to the right. Only the first is safe from it.
  const canShift = sheet.separator && (keyColumn > 0 || status.columns.length > 0);
  for (const row of table.rows) {
    if (canShift && row.cells.slice(headers.length).some(isFilled))
      throw table.underNoHeader(row, row.cells.findLastIndex(isFilled));
    table.refuseHint(row, keyColumn);
    const username = table.identifier(row, keyColumn);
    if (!username && isRemark(row, table)) tally.leftOut.push(row);
    else if (status.isInactive(row)) {
      tally.inactive += 1;
      if (username) list.inactive.add(asIdentifier(username));
    } else if (!username) throw table.fault(row, keyColumn, NO_USERNAME);
    else {
      tally.active += 1;
      // Even an export may have had a name pasted into it.
      list.active.set(table.text(row, keyColumn), asIdentifier(username));
    }
  }
  for (const row of table.leftOut) {
    const problem =
      'this active user is in a row that is not part of the table. Move it under the header, or delete it';
    const { message } = table.fault(row, keyColumn, problem);
    list.unread.set(asIdentifier(shownIn(row.cells[keyColumn])), message);
  }
  return tally;
}

/** A heading, a footnote or a spare serial number: one cell, where it cannot be someone's name. */
function isRemark({ cells }: Row, { headers }: Table): boolean {
  const filled = cells.flatMap((cell, column) => (asIdentifier(shownIn(cell)) ? column : []));
  const hasNames = headers.some((header) => NAME_HEADERS.includes(headerKey(header)));
  return filled.length <= 1 && filled.every((column) => hasNames && !namesSomeone(headers[column]));
}

function noteUnread({ name, rows }: Sheet, { unread }: UsernameList): void {
  for (const { line, cells } of rows) {
    for (const [column, cell] of cells.entries()) {
      unread.set(
        asIdentifier(shownIn(cell)),
        `${placeOf({ line, sheet: name })}, column ${columnLetters(column)}: this active user is only on a sheet that was not read. Name each sheet to read with --sheet.`,
      );
    }
  }
}
