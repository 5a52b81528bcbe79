import { format, getFormatDateInfo, isDateFormat } from 'numfmt';
import { problemIn } from '../cell-text.js';
import type { Cell } from '../sheet.interface.js';

const DAYS_FROM_1900_TO_1904 = 1462;

/**
 * The formats that a file names by number alone. Those of dates and times depend on the reader's
 * language, so a stand-in says only which parts they show. The others left out show a plain number.
 */
export function builtInFormat(id: number): string {
  const isIn = (first: number, last: number): boolean => id >= first && id <= last;
  if (id === 22) return 'yyyy-mm-dd hh:mm';
  if (id === 46) return '[h]:mm:ss';
  if (isIn(18, 21) || isIn(32, 35) || isIn(45, 47) || isIn(55, 56)) return 'hh:mm';
  if (isIn(14, 17) || isIn(27, 36) || isIn(50, 58)) return 'yyyy-mm-dd';
  return { 1: '0', 2: '0.00', 3: '#,##0', 4: '#,##0.00', 9: '0%', 10: '0.00%' }[id] ?? 'General';
}

/** A number as its format shows it, such as 000417. A date is in ISO form, and has no time zone. */
export function numberCell(value: number, code: string, countsFrom1904: boolean): Cell {
  // A spreadsheet keeps 15 digits, so the end of a longer number is lost.
  if (Math.abs(value) >= 1e15) return { problem: problemIn('1E+15') as string };
  const plain = String(Number.isInteger(value) ? value : Number(value.toPrecision(15)));
  // These would show a long number rounded, though the file has all of it.
  if (/^(General|@)$|0E\+0/i.test(code)) return plain;
  if (!isDateFormat(code))
    return format(code, value, { throws: false, nbsp: false }).trim() || plain;

  const { year, month, day } = getFormatDateInfo(code);
  if (!year && !month && !day) {
    // Only a duration, such as [h]:mm, counts whole days. Any other format hides them.
    const hidesDays = value >= 1 && !/\[(h+|m+|s+)\]/i.test(code);
    return { date: format(hidesDays ? 'h:mm:ss' : '[hh]:mm:ss', value) };
  }
  const days = value + (countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0);
  return { date: format('yyyy-mm-dd"T"hh:mm:ss', days).replace('T00:00:00', '') };
}

/** A format can add to text too, around its `@`, as `\u@` and `@"@example.com"` do. */
export function textCell(text: string, code: string): Cell {
  const mayAdd = code.includes('@') && !/(^|;)@$/.test(code);
  return text && mayAdd ? format(code, text, { throws: false, nbsp: false }).trim() : text;
}
