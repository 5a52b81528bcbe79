import { excerpt, printable } from '../../common/text.js';
import type { Row } from './read-rows.js';

/** How far down a title may push the header. */
const MAX_TITLE_ROWS = 20;

const DISABLED_IN_CHINESE = ['禁用', '是否禁用'];

/** A header as it is compared: in any letter case and width, and without spaces or marks. */
export function headerKey(cell: string): string {
  const key = cell
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_*-]/g, '');
  // Taken for an unknown column, it would leave a leaver active.
  return DISABLED_IN_CHINESE.includes(key) ? 'disabled' : key;
}

/** The index of the fullest of the first rows that `fits`, since a title has fewer cells; or -1. */
export function findHeader(
  rows: readonly Row[],
  fits: (keys: string[], index: number) => boolean,
): number {
  const widths = rows.slice(0, MAX_TITLE_ROWS).map(({ cells }, index) => {
    const keys = cells.map(headerKey).filter(Boolean);
    return fits(keys, index) ? keys.length : 0;
  });
  const widest = Math.max(0, ...widths);
  return widest === 0 ? -1 : widths.indexOf(widest);
}

/** For a message: the cells of the row that is most likely meant as the header. */
export function listHeaders(rows: readonly Row[], index = findHeader(rows, () => true)): string {
  const cells = rows[index]?.cells.filter((cell) => cell.trim()) ?? [];
  return printable(cells.map((cell) => `"${excerpt(cell.trim(), 40)}"`).join(', '));
}
