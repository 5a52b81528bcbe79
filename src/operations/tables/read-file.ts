import { decodeText } from '../../platform/common/decode-text.js';
import { messageOf, SetupError } from '../../platform/common/errors.js';
import { printable } from '../../platform/common/text.js';
import type { Sheet } from './sheet.interface.js';

/** What `import` and `reconcile --file` may be told about a file. */
export interface TableFlags {
  sheet?: string[];
  encoding?: string;
  /** Each is COLUMN=VALUE. */
  inactive?: string[];
}

export type FileContent = { text: string } | { sheets: Sheet[] };

const WEB_PAGE = /^\W*(<(!doctype|!--|\?xml|html|head|meta|style|body|div|table)|MIME-Version:)/i;

const ENCODING_REMEDY =
  'Save the file as .xlsx or as UTF-8, or name its encoding: --encoding gb18030 for a CSV from Chinese Excel, utf-16le for a file from PowerShell, or another, such as windows-1252.';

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
  // A script's fixed --encoding must not garble a file that says that it is UTF-8.
  const encoding = magic.startsWith('efbbbf') ? undefined : flags.encoding;
  return { text: decodeText(bytes, ENCODING_REMEDY, encoding) };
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
