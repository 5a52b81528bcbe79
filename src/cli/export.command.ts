import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { stringify } from 'csv-stringify/sync';
import { codeOf, messageOf, SetupError } from '../common/errors.js';
import { readDatabaseLocation } from '../config/settings.js';
import type { Page, PageQuery } from '../database/page.js';
import { assertMigrated } from '../database/schema.js';
import { DirectoryService } from '../directory/directory.service.js';
import { MembershipEntity } from '../directory/membership.entity.js';
import { ORGANIZATIONS, USERS } from '../directory/record.kinds.js';
import { blankRecord } from '../directory/rows.js';
import { loadSettings } from './load-settings.js';
import { withReader } from './with-reader.js';

const PAGE = 250;

interface Flags {
  format: 'jsonl' | 'csv';
  output?: string;
}

interface Listing {
  columns: string[];
  list: (directory: DirectoryService, query: PageQuery) => Promise<Page<object>>;
}

const LISTINGS = {
  users: {
    columns: Object.keys(blankRecord(USERS, '', '')),
    list: (directory, query) => directory.listUsers(query),
  },
  organizations: {
    columns: Object.keys(blankRecord(ORGANIZATIONS, '', '')),
    list: (directory, query) => directory.listOrganizations(query),
  },
} satisfies Record<string, Listing>;

export async function run(records: keyof typeof LISTINGS, flags: Flags): Promise<number> {
  const entities = [USERS.entity, ORGANIZATIONS.entity, MembershipEntity];
  await withReader(loadSettings(readDatabaseLocation), entities, async (reader, dialect) => {
    await assertMigrated(dialect, reader);
    const text = pagesAsText(new DirectoryService({ reader }), LISTINGS[records], flags.format);
    const { output } = flags;
    try {
      await pipeline(text, output ? createWriteStream(output, { mode: 0o600 }) : process.stdout);
    } catch (error) {
      // A reader such as `head` has had enough.
      if (codeOf(error) !== 'EPIPE') throw new SetupError(`The export failed: ${messageOf(error)}`);
    }
  });
  return 0;
}

async function* pagesAsText(
  directory: DirectoryService,
  { columns, list }: Listing,
  format: Flags['format'],
): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads the file in a legacy code page.
  if (format === 'csv') yield `\uFEFF${csv([columns])}`;
  let cursor: string | undefined;
  do {
    const { items, nextCursor } = await list(directory, { limit: PAGE, cursor });
    yield format === 'csv'
      ? csv(items.map(Object.values))
      : items.map((item) => `${JSON.stringify(item)}\n`).join('');
    cursor = nextCursor ?? undefined;
  } while (cursor);
}

function csv(rows: unknown[][]): string {
  return stringify(rows, {
    record_delimiter: 'windows',
    escape_formulas: true,
    // Excel splits at a bare line break, and in some locales at a semicolon or tab.
    quoted_match: /[\r\n;\t]/,
    cast: { boolean: String },
  });
}
