import { createWriteStream } from 'node:fs';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, messageOf, SetupError } from '../common/errors.js';
import type { JsonObject } from '../common/json.js';
import { listOf, text } from '../config/parsers.js';
import { readDatabaseLocation } from '../config/settings.js';
import { pagesOf } from '../database/page.js';
import { assertMigrated } from '../database/schema.js';
import { DIRECTORY_ENTITIES } from '../directory/directory.providers.js';
import { DirectoryService } from '../directory/directory.service.js';
import type { DirectoryRecord } from '../directory/records.js';
import { loadSettings } from './load-settings.js';
import { attributeHeader, cellOf, columnsOf, type Records } from './tables/columns.js';
import { asCsv, asXlsx } from './tables/write-table.js';
import { withReader } from './with-reader.js';

const PAGE = 250;

interface Flags {
  format: 'jsonl' | 'csv' | 'xlsx';
  attributes?: string;
  output?: string;
  json?: boolean;
}

type Pages = AsyncIterable<DirectoryRecord[]>;

export async function run(
  records: Records,
  { format, attributes, output, json }: Flags,
): Promise<number> {
  if (attributes !== undefined && format === 'jsonl')
    throw new SetupError('--attributes needs --format csv or xlsx.');
  if (format === 'xlsx' && !output && process.stdout.isTTY)
    throw new SetupError('--format xlsx needs --output.');
  const names = [...new Set(listOf(text)(attributes ?? ''))];

  await withReader(
    loadSettings(readDatabaseLocation),
    DIRECTORY_ENTITIES,
    async (reader, dialect) => {
      await assertMigrated(dialect, reader);
      const directory = new DirectoryService({ reader });
      const list = records === 'users' ? 'listUsers' : 'listOrganizations';
      const pages = pagesOf<DirectoryRecord>((query) => directory[list](query), PAGE);
      const content =
        format === 'jsonl'
          ? asJsonLines(pages)
          : { csv: asCsv, xlsx: asXlsx }[format](asRows(pages, columnsOf(records), names));
      try {
        await pipeline(
          content,
          output ? createWriteStream(output, { mode: 0o600 }) : process.stdout,
        );
      } catch (error) {
        // A reader such as `head` has had enough.
        if (codeOf(error) !== 'EPIPE')
          throw new SetupError(`The export failed: ${messageOf(error)}`);
      }
    },
  );
  if (json && output) console.log(JSON.stringify({ file: resolve(output) }));
  return 0;
}

async function* asJsonLines(pages: Pages): AsyncGenerator<string> {
  for await (const page of pages)
    yield page.map((record) => `${JSON.stringify(record)}\n`).join('');
}

async function* asRows(
  pages: Pages,
  columns: string[],
  names: string[],
): AsyncGenerator<string[][]> {
  yield [[...columns, ...names.map((name) => attributeHeader(name, columns))]];
  for await (const page of pages) {
    yield page.map((record) => {
      const attributes = new Map(Object.entries(record.attributes));
      return [
        ...Object.values(record as unknown as JsonObject),
        ...names.map((name) => attributes.get(name)),
      ].map(cellOf);
    });
  }
}
