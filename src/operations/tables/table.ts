import { SetupError } from '../../platform/common/errors.js';
import { excerpt, printable } from '../../platform/common/text.js';
import { asIdentifier, columnLetters, isFilled, placeOf, problemIn, shownIn } from './cell-text.js';
import { isExportHeader } from './columns/columns.js';
import type { Header } from './columns/find-header.js';
import { OPEN_QUOTE } from './read-csv.js';
import type { Row, Sheet } from './sheet.interface.js';

const TOTAL =
  /^((grand |sub-?)?totals?|sum|count|[合总小共]\s*计|总人数|总数|汇总|共(?=\s*\d))(?![a-z])/i;
const AMOUNT = /^[\s:：]*[\d\s.,%]*(人|条|个|名|users?|rows?|records?)?$/i;

/** What a template says about a column, and how it marks its example. */
const HINT = /[必选]填|请填写|请输入|^\(?(required|optional)($|\)|[.,:;]\s)/i;
const EXAMPLE = /^(示例|例如?|example):|^e\.g\.[\s,:]|\((示例|example)\)$/i;

/** What is wrong with one cell. */
export class CellError extends SetupError {
  /** @param detail The column and the problem, for a caller that names the row itself. */
  constructor(
    place: string,
    readonly detail: string,
  ) {
    super(printable(`${place}, ${detail}.`));
  }
}

/** The part of a sheet that lists records: its header, and the rows below that are records. */
export class Table {
  readonly headers: string[];
  readonly rows: Row[] = [];
  /** Titles above the header, its second row and its repeats, and totals. */
  readonly leftOut: Row[];
  /** Our own export has values exactly as they are stored, so nothing in it is tidied. */
  readonly isExport: boolean;

  /** @param keyColumn The column that names each row's record. */
  constructor(
    readonly sheet: Sheet,
    { names, start, end }: Header,
    readonly keyColumn: number,
  ) {
    this.headers = names;
    this.isExport = isExportHeader(names);
    this.leftOut = sheet.rows.slice(0, end).filter((_, index) => index !== start);
    for (let index = end; index < sheet.rows.length; index += 1) {
      const row = sheet.rows[index] as Row;
      this.refuseSwallowedRows(row);
      const isRecord = !this.repeatsHeader(row, sheet.rows[index - 1]) && !this.isTotal(row);
      (isRecord ? this.rows : this.leftOut).push(row);
    }
  }

  /** Throws for an error, a rounded number, or a formula with no stored value. */
  text(row: Row, column: number): string {
    const cell = row.cells[column] ?? '';
    if (typeof cell === 'string' && this.isExport) return cell;
    const text = shownIn(cell);
    const problem = typeof cell === 'object' && 'problem' in cell ? cell.problem : problemIn(text);
    if (problem) throw this.fault(row, column, problem);
    return text;
  }

  /** A cell that must match another system's text exactly, such as a username. */
  identifier(row: Row, column: number): string {
    const text = this.text(row, column);
    let problem: string | undefined;
    if (typeof row.cells[column] === 'object')
      problem = 'a spreadsheet has made this a date. Type it again, with the column as text';
    else if (this.isExport) return text;
    else if (/[\t\r\n]/.test(text))
      problem = 'it has a tab or several lines. Keep one value in the cell';
    else if (text.includes('\uFFFD')) problem = 'a wrong encoding has garbled it. Type it again';
    if (problem) throw this.fault(row, column, problem);
    return asIdentifier(text);
  }

  refuseHint(row: Row, column: number): void {
    const text = shownIn(row.cells[column]).normalize('NFKC');
    if (!this.isExport && (HINT.test(text) || EXAMPLE.test(text)))
      throw this.fault(
        row,
        column,
        "it is a template's hint or example. Delete the row, or fill it in",
      );
  }

  isColumnHidden(column: number): boolean {
    return Boolean(
      this.sheet.hiddenColumns?.some(({ first, last }) => column >= first && column <= last),
    );
  }

  /** Whether `export --attributes` wrote the column. One called `status` then decides nothing. */
  isExportedAttribute(column: number): boolean {
    const packed = this.headers.indexOf('attributes');
    if (!this.isExport || column <= this.headers.indexOf('updatedAt')) return false;
    const name = `${JSON.stringify(this.headers[column])}:`;
    return this.rows.some(({ cells }) => shownIn(cells[packed]).includes(name));
  }

  /** For a message, such as `column B ("username")`. */
  columnName(column: number): string {
    const header = this.headers[column];
    return `column ${columnLetters(column)}${header ? ` ("${excerpt(header, 40)}")` : ''}`;
  }

  fault({ line }: Row, column: number, problem: string): CellError {
    const place = placeOf({ line, sheet: this.sheet.name });
    return new CellError(place, `${this.columnName(column)}: ${problem}`);
  }

  underNoHeader(row: Row, column: number): CellError {
    const problem = 'this cell is under no header. A value with the separator in it needs quotes';
    return this.fault(row, column, problem);
  }

  /** A report repeats its header on each page. Any other second header may begin another list. */
  private repeatsHeader(row: Row, previous: Row | undefined): boolean {
    const { headers, keyColumn } = this;
    const key = headers[keyColumn];
    if (!key || !row.cells.some((cell) => shownIn(cell) === key)) return false;
    const names = row.cells.map(shownIn);
    const isHeader = names.filter((name) => name && headers.includes(name)).length > 1;
    if (this.isExport ? names[0] !== 'id' : !isHeader && names[keyColumn] !== key) return false;
    const isSame =
      names.filter(Boolean).length === headers.filter(Boolean).length &&
      headers.every((name, index) => name === (names[index] ?? ''));
    const hasHeading = isHeader && previous?.cells.filter(isFilled).length === 1;
    if (this.isExport || (isSame && !hasHeading)) return isSame;
    const problem = 'a second header begins here. Make the file one table, with one header';
    throw this.fault(row, names.indexOf(key), problem);
  }

  /** A label such as 合计 or Total, and then only amounts. "total" alone could be a username. */
  private isTotal({ cells }: Row): boolean {
    const label = TOTAL.exec(shownIn(cells.find(isFilled)))?.[0];
    if (!label || this.isExport) return false;
    const [first = '', ...others] = cells.filter(isFilled).map(shownIn);
    if (others.length === 0 && /^[\w.]+$/.test(first)) return false;
    return [first.slice(label.length), ...others].every((text) => AMOUNT.test(text));
  }

  /** Two stray quotes make valid CSV of the rows between them: one cell, with their separators. */
  private refuseSwallowedRows(row: Row): void {
    const { separator } = this.sheet;
    const width = this.headers.length;
    if (!separator || this.isExport) return;
    for (const [column, cell] of row.cells.entries()) {
      if (typeof cell !== 'string' || !/[\r\n]/.test(cell)) continue;
      const breaks = cell.trim().split(/[\r\n]+/).length - 1;
      const separators = cell.split(separator).length - 1 + row.cells.length - width;
      if (breaks > 0 && separators >= breaks * (width - 1))
        throw this.fault(row, column, `${OPEN_QUOTE}, or if the cell is right, save it as .xlsx`);
    }
  }
}
