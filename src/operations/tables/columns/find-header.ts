import { excerpt, printable } from '../../../platform/common/text.js';
import { isFilled, shownIn } from '../cell-text.js';
import type { Row } from '../sheet.interface.js';
import { isExportHeader } from './columns.js';
import { headerKey, holdsPasswords, namesSomeone, USER_HEADERS, VAGUE_HEADERS } from './header.js';
import { statusKindOf } from './status-words.js';

/** How far down a title may push the header. */
const MAX_TITLE_ROWS = 20;

const FIELD_HEADERS = ['id', ...Object.entries(USER_HEADERS).flat(2)];

/** The table that a command looks for. */
export interface Wanted {
  /** The headers of the column that names each row's record. The first wins over the others. */
  keyHeaders: string[];
  /** Key headers to look for instead, each list in turn, in a file that has none of those. */
  fallbacks?: string[][];
  /** Another header that it must have. */
  alsoNeeds?: string;
  /** Whether a single column without a header will do. */
  mayBePlain?: boolean;
  /** What to say if there is no such table. */
  advice: string;
}

export interface Header {
  names: string[];
  /** The indexes of its first row, and of the row after its last. */
  start: number;
  end: number;
}

export function findHeader(rows: readonly Row[], wanted: Wanted): Header | undefined {
  const { keyHeaders, alsoNeeds } = wanted;
  const isList = isPlainList(rows);
  const top = rows.slice(0, MAX_TITLE_ROWS + 1).map(({ cells }) => cells.map(shownIn));
  const widths = top.map((names, index) => {
    const keys = new Set(names.map(headerKey).filter(Boolean));
    // Someone could be called "account", so in a plain list only the first line is that header.
    // And "mail" is an account too, unless an address follows it.
    const isName = (key: string): boolean =>
      isList &&
      ((index > 0 && VAGUE_HEADERS.username.includes(key)) ||
        (['email', 'mail'].includes(key) && index > 0 && !top[index + 1]?.join().includes('@')));
    const fits = keyHeaders.some((key) => keys.has(key) && !isName(key));
    return fits && (!alsoNeeds || keys.has(alsoNeeds)) ? keys.size : 0;
  });
  // A title has fewer cells than the header, so the fullest row that fits is taken.
  let start = widths.indexOf(Math.max(1, ...widths));
  const keyColumn = top[start]?.findIndex((name) => keyHeaders.includes(headerKey(name)));
  if (keyColumn === undefined) return undefined;
  // But one with the same header, further up, began the table. The fuller one then repeats it.
  start = top.findIndex(
    (names, index) =>
      index === start || ((widths[index] ?? 0) > 1 && names[keyColumn] === top[start]?.[keyColumn]),
  );

  const [above = [], own = [], below] = [top[start - 1], top[start], top[start + 1]];
  const names = Array.from({ length: Math.max(own.length, above.length) }, (_, index) => {
    const [upper = '', name = ''] = [above[index], own[index]];
    if (!name) return isKnown(upper) ? upper : '';
    return (index !== keyColumn && !isKnown(name) && passwordGroupAt(above, index)) || name;
  });
  if (!below || isList || isExportHeader(names)) return { names, start, end: start + 1 };
  const joined = joinRows(names, below);
  const key = headerKey(below[keyColumn] ?? '');
  // A second row repeats or translates the key's header. Or it leaves that blank, and has headers
  // that we know and nothing that looks like data, such as other text under the header of names.
  const isSecondRow = key
    ? keyHeaders.includes(key) &&
      (key === headerKey(names[keyColumn] ?? '') || below.filter(isKnown).length > 1)
    : !/[\d@]/.test(below.join('')) &&
      !below.some((text, index) => text && !namesSomeone(text) && namesSomeone(joined[index])) &&
      joined.some((name, index) => name !== names[index] && isKnown(name));
  return isSecondRow ? { names: joined, start, end: start + 2 } : { names, start, end: start + 1 };
}

/** In a header of two rows, the lower names the column, unless the upper does so alone. */
function joinRows(uppers: string[], lowers: string[]): string[] {
  return Array.from({ length: Math.max(uppers.length, lowers.length) }, (_, index) => {
    const [upper = '', lower = ''] = [uppers[index], lowers[index]];
    const passwords = passwordGroupAt(uppers, index);
    if (holdsPasswords(upper) || (passwords && !isKnown(lower))) return passwords ?? upper;
    const isOverGroup =
      uppers[index - 1] === upper ||
      uppers[index + 1] === upper ||
      (!uppers[index + 1] && Boolean(lowers[index + 1]));
    return !lower || (isKnown(upper) && !isOverGroup) ? upper : lower;
  });
}

/** The header above a column, or left of there, if it says passwords and is not a title in column A. */
function passwordGroupAt(uppers: string[], index: number): string | undefined {
  const group = uppers.findLast((name, place) => name && place <= index);
  const isTitle = uppers.every((name) => !name || name === uppers[0]);
  return group && holdsPasswords(group) && !isTitle ? group : undefined;
}

function isKnown(name: string): boolean {
  const isField = FIELD_HEADERS.includes(headerKey(name));
  return isField || statusKindOf(name) !== undefined || holdsPasswords(name);
}

export function isPlainList(rows: readonly Row[]): boolean {
  return rows.every(({ cells }) => cells.filter(isFilled).length === 1);
}

/** For a message: the cells of the row that is most likely meant as the header. */
export function listHeaders(rows: readonly Row[]): string {
  const top = rows.slice(0, MAX_TITLE_ROWS).map(({ cells }) => cells.map(shownIn).filter(Boolean));
  const fullest = top.reduce((best, names) => (names.length > best.length ? names : best), []);
  return printable(fullest.map((name) => `"${excerpt(name, 40)}"`).join(', '));
}
