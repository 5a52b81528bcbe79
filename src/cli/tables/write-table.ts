import { stringify } from 'csv-stringify/sync';
import { SetupError } from '../../common/errors.js';

/** Excel's own limits. */
const MAX_ROWS = 1_048_576;
const MAX_CELL_LENGTH = 32_767;

export async function* asCsv(pages: AsyncIterable<string[][]>): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads the file in a legacy code page.
  yield '\uFEFF';
  for await (const rows of pages) {
    yield stringify(rows, {
      record_delimiter: 'windows',
      escape_formulas: true,
      // Excel splits at a bare line break, and in some locales at a semicolon or tab.
      quoted_match: /[\r\n;\t]/,
    });
  }
}

/** Every cell is text, and formatted as text, so that Excel keeps zeros and digits through an edit. */
export async function* asXlsx(pages: AsyncIterable<string[][]>): AsyncGenerator<Buffer> {
  const { default: writeXlsx } = await import('write-excel-file/node');
  const sheet = [];
  for await (const rows of pages) {
    for (const cells of rows) {
      if (sheet.length >= MAX_ROWS || cells.some(({ length }) => length > MAX_CELL_LENGTH)) {
        throw new SetupError(
          `The record ${cells[0] ?? ''} does not fit in an Excel sheet. Use --format jsonl.`,
        );
      }
      sheet.push(
        cells.map((cell) => (cell ? { type: String, value: escaped(cell), format: '@' } : null)),
      );
    }
  }
  yield await writeXlsx(sheet, { stickyRowsCount: 1 }).toBuffer();
}

/** The format's own escape, for what XML cannot hold and for text that looks like that escape. */
function escaped(text: string): string {
  // The library keeps its strings in a plain object, where it would mistake `constructor` for one.
  if (text in {}) return escapeOf(text) + text.slice(1);
  return text.replace(
    /(?![\t\n])[\p{Cc}\uFDD0-\uFDEF\uFFFD-\uFFFF]|_(?=x[\dA-F]{4}_)/giu,
    escapeOf,
  );
}

function escapeOf(character: string): string {
  return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}
