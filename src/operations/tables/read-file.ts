import { messageOf, SetupError } from '../../platform/common/errors.js';
import { printable } from '../../platform/common/text.js';
import { type DecodedText, decodeText } from './decode-text.js';
import type { Sheet } from './sheet.interface.js';

/** What `import` and `reconcile --file` may be told about a file. */
export interface TableFlags {
  sheet?: string[];
  encoding?: string;
  /** Each is COLUMN=VALUE. */
  inactive?: string[];
}

export type FileContent = DecodedText | { sheets: Sheet[] };

const WEB_PAGE = /^\W*(<(!doctype|!--|\?xml|html|head|meta|style|body|div|table)|MIME-Version:)/i;

/** A file's text; or of a workbook, the sheets that `--sheet` names, or else the visible ones. */
export async function readFile(bytes: Buffer, flags: TableFlags): Promise<FileContent> {
  const magic = bytes.toString('hex', 0, 4);
  if (magic === '504b0304') return { sheets: await readSheets(bytes, flags.sheet) };
  if (/^(d0cf11e0|090[0248]0[68]00)$/.test(magic)) {
    throw new SetupError(
      'This is an old .xls file, or one with a password. Open it, and save it as .xlsx without a password.',
    );
  }
  if (WEB_PAGE.test(bytes.toString('latin1', 0, 200).replaceAll('\0', ''))) {
    throw new SetupError(
      'This is a web page or XML, whatever its name says. Open it in a spreadsheet, and save it as .xlsx.',
    );
  }
  if (flags.sheet) throw new SetupError('--sheet needs an .xlsx file, and this one is text.');
  const remedy = 'Save the file as UTF-8, or name its --encoding, such as gb18030 or windows-1252.';
  return decodeText(bytes, remedy, flags.encoding);
}

async function readSheets(bytes: Buffer, names?: string[]): Promise<Sheet[]> {
  const { readXlsx } = await import('./xlsx/read-xlsx.js');
  try {
    const tabs = await readXlsx(bytes);
    const named = names?.map((wanted) => {
      const tab = tabs.find(
        ({ name }) => name.trim().toLowerCase() === wanted.trim().toLowerCase(),
      );
      if (tab) return tab;
      throw new SetupError(`There is no sheet "${wanted}". The sheets are: ${listNames(tabs)}`);
    });
    const sheets: Sheet[] = [];
    for (const tab of new Set(named ?? tabs.filter(({ isHidden }) => !isHidden)))
      sheets.push(await tab.read());
    return sheets;
  } catch (error) {
    if (error instanceof SetupError) throw error;
    throw new SetupError(
      `Cannot read this as an .xlsx file (${printable(messageOf(error))}). Open it, and save it as .xlsx or CSV.`,
    );
  }
}

export function listNames(sheets: { name?: string }[]): string {
  return printable(sheets.map(({ name = '' }) => `"${name}"`).join(', '));
}
