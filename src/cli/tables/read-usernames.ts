import { SetupError } from '../../common/errors.js';
import { flagIn } from './columns.js';
import { findHeader, headerKey, listHeaders } from './header.js';
import { isRounded, type Row } from './read-rows.js';

const CLEAR_HEADERS = [
  'username',
  'usernames',
  'accountname',
  'loginname',
  '用户名',
  '登录名',
  '账号',
  '帐号',
  '账号名',
  '帐号名',
  '应用账号',
];
/** Someone could be called this, so in a plain list only the first line is taken for a header. */
const WEAK_HEADERS = ['account', 'login'];

/**
 * The usernames that should have access: a row that is marked as disabled is left out.
 *
 * @param column Their header, where that is not one of the usual ones.
 */
export function readUsernames(rows: readonly Row[], column?: string): string[] {
  const filled = (row: Row): string[] => row.cells.map((cell) => cell.trim()).filter(Boolean);
  const isPlain = rows.every((row) => filled(row).length === 1);
  const wanted = column === undefined ? [...CLEAR_HEADERS, ...WEAK_HEADERS] : [headerKey(column)];
  const header = findHeader(rows, (keys, index) =>
    keys.some(
      (key) => wanted.includes(key) && !(isPlain && index > 0 && WEAK_HEADERS.includes(key)),
    ),
  );
  if (header === -1 && isPlain && column === undefined)
    return rows.map((row) => checked(filled(row)[0], row));

  const keys = rows[header]?.cells.map(headerKey) ?? [];
  const exact = keys.filter((key) => key === wanted[0]);
  const [key, rival] = exact.length > 0 ? exact : keys.filter((name) => wanted.includes(name));
  if (key === undefined || rival !== undefined) {
    throw new SetupError(
      `It is not clear which column has the usernames. Name one with --column. The headers are: ${listHeaders(rows)}`,
    );
  }
  const index = keys.indexOf(key);
  const flag = keys.indexOf('disabled');
  return rows
    .slice(header + 1)
    .filter((row) => !isDisabled(row.cells[flag], row))
    .map((row) => checked(row.cells[index], row))
    .filter(Boolean);
}

function isDisabled(cell: string | undefined, { line }: Row): boolean {
  const flag = flagIn(cell ?? '');
  if (typeof flag === 'boolean') return flag;
  throw new SetupError(`Row ${line}: disabled must be true or false.`);
}

function checked(cell: string | undefined, { line }: Row): string {
  // Text copied from a web page brings invisible characters with it.
  const username = (cell ?? '').replace(/^[\s\u200B]+|[\s\u200B]+$/g, '');
  if (!isRounded(username)) return username;
  throw new SetupError(
    `Row ${line} has ${username}: a spreadsheet has rounded that number. Export the list again, with the column as text.`,
  );
}
