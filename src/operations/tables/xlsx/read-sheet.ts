import { SetupError } from '../../../platform/common/errors.js';
import { isFilled } from '../cell-text.js';
import { NO_STORED_VALUE } from '../read-csv.js';
import type { Cell, Row, Sheet } from '../sheet.interface.js';
import { numberCell, textCell } from './number-format.js';
import type { XmlArchive } from './xml-archive.js';

/** Of all the sheets that are read, with each cell that a merge covers and the empty ones before. */
const MAX_CELLS = 20_000_000;
/** A short row takes as much memory as this many cells. */
const LEAST_CELLS_A_ROW = 10;
const TOO_LARGE = `The workbook has over ${MAX_CELLS} cells. Name only the sheets to read with --sheet, or save the list alone as CSV.`;

/** What a workbook's sheets share. */
export interface Workbook {
  archive: XmlArchive;
  strings: string[];
  /** By the number of a cell's style. */
  formats: string[];
  countsFrom1904: boolean;
  /** A program wrote it, and left the formulas for a spreadsheet to work out. */
  isUncalculated: boolean;
  cellsRead: number;
}

interface StoredCell {
  column: number;
  type: string;
  style: number;
  value?: string;
  hasFormula?: boolean;
}

/** Joins the differently styled runs of a text, without the phonetic guide that may follow them. */
export class TextRuns {
  private text = '';
  private isGuide = false;
  readonly open = { rPh: () => (this.isGuide = true) };
  readonly close = {
    rPh: () => (this.isGuide = false),
    t: (run: string) => (this.text += this.isGuide ? '' : unescaped(run)),
  };

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}

export async function readSheet(workbook: Workbook, path: string, name: string): Promise<Sheet> {
  const rows: Row[] = [];
  const hiddenColumns: Sheet['hiddenColumns'] = [];
  const merges: string[] = [];
  const runs = new TextRuns();
  let row: Row = { line: 0, cells: [] };
  let stored: StoredCell = { column: -1, type: 'n', style: 0 };
  const count = (cells: number): void => {
    if ((workbook.cellsRead += cells) > MAX_CELLS) throw new SetupError(TOO_LARGE);
  };
  await workbook.archive.visit(path, {
    open: {
      ...runs.open,
      col(attribute) {
        const [first, last] = [Number(attribute('min')) - 1, Number(attribute('max')) - 1];
        if (isTrue(attribute('hidden'))) hiddenColumns.push({ first, last });
      },
      row(attribute) {
        const isHidden = isTrue(attribute('hidden')) || attribute('ht') === '0';
        row = { line: Number(attribute('r') ?? row.line + 1), cells: [], isHidden };
        stored.column = -1;
      },
      c(attribute) {
        const address = attribute('r');
        const column = address ? positionOf(address).column : stored.column + 1;
        stored = { column, type: attribute('t') ?? 'n', style: Number(attribute('s') ?? 0) };
      },
      f: () => (stored.hasFormula = true),
      mergeCell: (attribute) => merges.push(attribute('ref') ?? ''),
    },
    close: {
      ...runs.close,
      v: (value) => (stored.value = value),
      is: () => (stored.value = runs.take()),
      c() {
        const cell = shown(stored, workbook);
        if (cell === '') return;
        while (row.cells.length < stored.column) row.cells.push('');
        row.cells[stored.column] = cell;
      },
      row() {
        count(row.cells.length && Math.max(row.cells.length, LEAST_CELLS_A_ROW));
        if (row.cells.some(isFilled)) rows.push(row);
      },
    },
  });
  fillMerged(rows, merges, count);
  return { name, rows, hiddenColumns };
}

function shown({ type, style, value, hasFormula }: StoredCell, workbook: Workbook): Cell {
  // Such a program stores nothing for a formula's result, or 0. Only text can be rightly empty.
  const isMissing = type === 'str' ? value === undefined : !value;
  if (hasFormula && (isMissing || (value === '0' && workbook.isUncalculated)))
    return { problem: NO_STORED_VALUE };
  if (!value) return '';
  const code = workbook.formats[style] ?? 'General';
  switch (type) {
    case 's': {
      const text = workbook.strings[Number(value)];
      if (text === undefined) throw new Error('the text of a cell is missing');
      return textCell(text, code);
    }
    case 'inlineStr':
      return textCell(value, code);
    case 'str':
      return textCell(unescaped(value), code);
    case 'b':
      return String(isTrue(value));
    case 'e':
      return { problem: `it shows the error ${value}. Put the value in its place` };
    case 'd':
      return { date: value.replace(/T00:00:00(\.0+)?Z?$/, '') };
    default:
      return Number.isNaN(Number(value))
        ? value
        : numberCell(Number(value), code, workbook.countsFrom1904);
  }
}

/** Gives each cell of a merged range the value of its first. */
function fillMerged(rows: Row[], merges: string[], count: (cells: number) => void): void {
  const indexes = new Map(merges.length > 0 ? rows.map(({ line }, index) => [line, index]) : []);
  for (const range of merges) {
    const [first, last = first] = range.split(':').map(positionOf);
    let index = indexes.get(first?.line ?? 0);
    if (!first || !last || index === undefined) continue;
    const { cells } = rows[index] as Row;
    const value = cells[first.column] ?? '';
    // A title or a department's heading, merged across the table, stays one cell.
    const end = cells.filter(isFilled).length > 1 ? last.column : first.column;
    for (let row = rows[index]; row && row.line <= last.line; row = rows[(index += 1)]) {
      count(end - Math.min(first.column, row.cells.length) + 1);
      while (row.cells.length <= end) row.cells.push('');
      row.cells.fill(value, first.column, end + 1);
    }
  }
}

/** `B7` is column 1 of line 7. */
function positionOf(address: string): { column: number; line: number } {
  const [, letters, digits] = /^([A-Z]{1,3})(\d+)$/.exec(address) ?? [];
  if (!letters) throw new Error('a cell has no valid address');
  let column = 0;
  for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
  return { column: column - 1, line: Number(digits) };
}

export function isTrue(value: string | undefined): boolean {
  return value === '1' || value === 'true';
}

/** The format's own escape, for what XML cannot hold. */
function unescaped(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}
