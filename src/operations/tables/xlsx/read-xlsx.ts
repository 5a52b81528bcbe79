import { posix } from 'node:path';
import type { Sheet } from '../sheet.interface.js';
import { builtInFormat } from './number-format.js';
import { isTrue, readSheet, TextRuns, type Workbook } from './read-sheet.js';
import { XmlArchive } from './xml-archive.js';

export interface SheetTab {
  name: string;
  isHidden: boolean;
  read(): Promise<Sheet>;
}

/** A workbook's sheets in their order. Each is read only when it is asked for. */
export async function readXlsx(bytes: Buffer): Promise<SheetTab[]> {
  const archive = await XmlArchive.open(bytes);
  const main = pathOf(await linksOf(archive, ''), 'officeDocument') ?? 'xl/workbook.xml';
  const links = await linksOf(archive, main);
  const workbook: Workbook = {
    archive,
    strings: await readStrings(archive, pathOf(links, 'sharedStrings')),
    formats: await readFormats(archive, pathOf(links, 'styles')),
    countsFrom1904: false,
    isUncalculated: false,
    cellsRead: 0,
  };
  const tabs: SheetTab[] = [];
  await archive.visit(main, {
    open: {
      workbookPr: (attribute) => (workbook.countsFrom1904 ||= isTrue(attribute('date1904'))),
      calcPr: (attribute) => (workbook.isUncalculated = isTrue(attribute('fullCalcOnLoad'))),
      sheet(attribute) {
        const name = attribute('name') ?? '';
        const path = links.find(({ id }) => id === attribute('id'))?.path ?? name;
        const isHidden = /hidden/i.test(attribute('state') ?? '');
        tabs.push({ name, isHidden, read: () => readSheet(workbook, path, name) });
      },
    },
  });
  if (tabs.length === 0) throw new Error('it has no sheet');
  return tabs;
}

interface Link {
  id?: string;
  type?: string;
  path: string;
}

/** The parts that a part refers to. */
async function linksOf(archive: XmlArchive, part: string): Promise<Link[]> {
  const { dir, base } = posix.parse(part);
  const links: Link[] = [];
  await archive.visit(posix.join(dir, '_rels', `${base}.rels`), {
    open: {
      Relationship(attribute) {
        const path = posix.resolve('/', dir, attribute('Target') ?? '').slice(1);
        links.push({ id: attribute('Id'), type: attribute('Type'), path });
      },
    },
  });
  return links;
}

function pathOf(links: Link[], kind: string): string | undefined {
  return links.find(({ type }) => type?.endsWith(`/${kind}`))?.path;
}

async function readStrings(archive: XmlArchive, path?: string): Promise<string[]> {
  const strings: string[] = [];
  const runs = new TextRuns();
  const close = { ...runs.close, si: () => strings.push(runs.take()) };
  if (path) await archive.visit(path, { open: runs.open, close });
  return strings;
}

/** The number format of each cell style. */
async function readFormats(archive: XmlArchive, path?: string): Promise<string[]> {
  if (!path) return [];
  const codes = new Map<number, string | undefined>();
  const styles: string[] = [];
  let formats: string[] = [];
  await archive.visit(path, {
    open: {
      numFmt: (attribute) => codes.set(Number(attribute('numFmtId')), attribute('formatCode')),
      // Named styles come first, and have the same element.
      cellXfs: () => styles.splice(0),
      xf(attribute) {
        const id = Number(attribute('numFmtId'));
        styles.push(codes.get(id) ?? builtInFormat(id));
      },
    },
    close: { cellXfs: () => (formats = [...styles]) },
  });
  return formats;
}
