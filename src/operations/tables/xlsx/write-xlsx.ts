import { Zip, ZipDeflate } from 'fflate';
import { SetupError } from '../../../platform/common/errors.js';
import { columnLetters } from '../cell-text.js';

/** A date is written as its UTC fields are, since a workbook knows no time zones. */
export type WrittenCell = string | number | Date;

const DAY_MS = 86_400_000;
const DAYS_FROM_1900_TO_1970 = 25_569;

/** Excel's own limits. */
const MAX_ROWS = 1_048_576;
const MAX_CELL_LENGTH = 32_767;

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

/** All of a workbook but its one sheet. Style 1 has the number format 49, which is Text, and style 2 is for dates. */
const FIXED_PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
    <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
    <Override PartName="/xl/workbook.xml" ContentType="${TYPE}.sheet.main+xml"/>
    <Override PartName="/xl/styles.xml" ContentType="${TYPE}.styles+xml"/>
    <Override PartName="/xl/worksheets/sheet1.xml" ContentType="${TYPE}.worksheet+xml"/></Types>`,
  '_rels/.rels': `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">
    <Relationship Id="rId1" Type="${RELATIONS}/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
  'xl/_rels/workbook.xml.rels': `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">
    <Relationship Id="rId1" Type="${RELATIONS}/worksheet" Target="worksheets/sheet1.xml"/>
    <Relationship Id="rId2" Type="${RELATIONS}/styles" Target="styles.xml"/></Relationships>`,
  'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>
    <sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/styles.xml': `<styleSheet xmlns="${MAIN}">
    <numFmts><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>
    <fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>
    <fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
    <borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="49" applyNumberFormat="1"/><xf numFmtId="164" applyNumberFormat="1"/></cellXfs>
    <cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
};

/** Text is also formatted as text, so that Excel keeps zeros and digits through an edit. */
export async function* asXlsx(
  pages: AsyncIterable<WrittenCell[][]>,
  columnCount: number,
  headerLine: number,
): AsyncGenerator<Uint8Array> {
  const packed: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    packed.push(chunk);
  });
  const startPart = (path: string, xml: string, isWhole: boolean): ZipDeflate => {
    const part = new ZipDeflate(path);
    zip.add(part);
    part.push(Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>${xml}`), isWhole);
    return part;
  };
  for (const [path, xml] of Object.entries(FIXED_PARTS)) startPart(path, xml, true);
  // In a narrower column, Excel shows a date as ####.
  const widths = `<cols><col min="1" max="${columnCount}" width="26" customWidth="1"/></cols>`;
  const frozen = `<sheetViews><sheetView workbookViewId="0"><pane ySplit="${headerLine}"
    topLeftCell="A${headerLine + 1}" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>`;
  const start = `<worksheet xmlns="${MAIN}">${frozen}${widths}<sheetData>`;
  const sheet = startPart('xl/worksheets/sheet1.xml', start, false);
  let line = 0;
  for await (const rows of pages) {
    sheet.push(Buffer.from(rows.map((cells) => rowXml(cells, (line += 1))).join('')));
    yield* packed.splice(0);
  }
  sheet.push(Buffer.from('</sheetData></worksheet>'), true);
  zip.end();
  yield* packed;
}

function rowXml(cells: WrittenCell[], line: number): string {
  const isTooLong = (cell: WrittenCell): boolean =>
    typeof cell === 'string' && cell.length > MAX_CELL_LENGTH;
  if (line > MAX_ROWS || cells.some(isTooLong)) {
    throw new SetupError(
      `The record ${String(cells[0])} does not fit in an Excel sheet. Use --format jsonl.`,
    );
  }
  const xml = cells.map((cell, index) => cellXml(cell, `${columnLetters(index)}${line}`));
  return `<row r="${line}">${xml.join('')}</row>`;
}

function cellXml(cell: WrittenCell, place: string): string {
  if (typeof cell === 'number') return `<c r="${place}"><v>${cell}</v></c>`;
  if (typeof cell !== 'string') {
    return `<c r="${place}" s="2"><v>${cell.getTime() / DAY_MS + DAYS_FROM_1900_TO_1970}</v></c>`;
  }
  return (
    cell &&
    `<c r="${place}" s="1" t="inlineStr"><is><t xml:space="preserve">${escaped(cell)}</t></is></c>`
  );
}

/** The format has its own escape, for what XML cannot hold and for text that looks like that escape. */
function escaped(text: string): string {
  return text
    .replace(
      /(?![\t\n])[\p{Cc}\uFDD0-\uFDEF\uFFFD-\uFFFF]|_(?=x[\dA-F]{4})/giu,
      (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
    )
    .replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
