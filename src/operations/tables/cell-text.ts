import type { JsonValue } from '../../platform/common/json.js';
import type { Cell } from './sheet.interface.js';

const FORMULA_START = /^[=+\-@\t\r＝＋－＠]/;
const ERROR = /^#(N\/A|(REF|VALUE|DIV\/0|NUM|NULL|SPILL|CALC)!|NAME\?|#{3,})$/;
/** What a spreadsheet leaves of a long number that it took for a quantity, such as 4.02E+06. */
const ROUNDED = /^\d([.,]\d+E\+?|E\+)\d+$/i;

/** Why text that a spreadsheet has left in a cell is not the value that was meant. */
export function problemIn(text: string): string | undefined {
  if (ERROR.test(text)) return `it shows the error ${text}. Put the value in its place`;
  if (!ROUNDED.test(text)) return undefined;
  return 'a spreadsheet has rounded this number. Export the list again, with the column as text';
}

/**
 * In CSV, text that would pass for a formula, an error or a rounded number gets an apostrophe in
 * front, which reading takes off. So that `'=1` comes back as it was, it gets one too.
 */
export function needsApostrophe(text: string): boolean {
  const bare = text.replace(/^'+/, '');
  return FORMULA_START.test(bare) || problemIn(bare) !== undefined;
}

/** A username, id or phone number, without what copying and spreadsheets have added to it. */
export function asIdentifier(text: string): string {
  const bare = text
    .replace(/[\p{Default_Ignorable_Code_Point}\p{Cc}]/gu, '')
    .trim()
    .replace(/^=?"(.*)"$|^'(.*?)'?$/, '$1$2');
  // A whole number that was written as a quantity: 4019814.0 or 4,019,814.
  if (/^\d{1,3}(,\d{3})+(\.0+)?$/.test(bare)) return bare.replace(/,|\.0+$/g, '');
  return bare.replace(/^(\d+)[.,]0+$/, '$1');
}

/** Without spaces around it. A cell that cannot be read shows nothing. */
export function shownIn(cell: Cell | undefined): string {
  if (typeof cell === 'string') return cell.trim();
  return cell && 'date' in cell ? cell.date : '';
}

export function isFilled(cell: Cell | undefined): boolean {
  return typeof cell === 'object' || Boolean(cell?.trim());
}

export function cellOf(value: JsonValue | undefined): string {
  if (value === null || value === undefined) return '';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** As a spreadsheet names a column: A for the first, AA for the 27th. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

/** The start of a message about a row. */
export function placeOf({ line, sheet }: { line: number; sheet?: string }): string {
  return sheet === undefined ? `Row ${line}` : `Row ${line} of the sheet "${sheet}"`;
}
