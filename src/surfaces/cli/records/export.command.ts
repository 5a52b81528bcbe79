import { resolve } from 'node:path';
import { LeaverReader } from '../../../access/leavers/leaver.reader.js';
import { ENTITIES } from '../../../operations/operations.module.js';
import {
  attributeHeader,
  columnsOf,
  type Records,
} from '../../../operations/tables/columns/columns.js';
import { leaverRows } from '../../../operations/tables/leaver-rows.js';
import { trailRows } from '../../../operations/tables/trail-rows.js';
import { type Destination, formatOf, writeTable } from '../../../operations/tables/write-table.js';
import { SetupError } from '../../../platform/common/errors.js';
import { counted } from '../../../platform/common/text.js';
import { readableTime } from '../../../platform/common/time.js';
import { listOf, text } from '../../../platform/config/parsers.js';
import { readPeriod } from '../../../platform/config/period.js';
import { readDatabaseLocation, readTimeZone } from '../../../platform/config/settings.js';
import { pagesOf } from '../../../platform/database/page.js';
import { assertMigrated } from '../../../platform/database/schema.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import type { DirectoryRecord } from '../../../records/directory/records.js';
import { TrailReader } from '../../../records/trail/trail.reader.js';
import { loadSettings } from '../load-settings.js';
import { withReader } from '../with-reader.js';

const PAGE = 250;

interface Flags extends Destination {
  attributes?: string;
  since?: string;
  until?: string;
  json?: boolean;
}

export async function run(records: Records | 'leavers' | 'trail', flags: Flags): Promise<number> {
  if (records === 'leavers' || records === 'trail') await exportPeriod(records, flags);
  else await exportRecords(records, flags);
  if (flags.json && flags.output) console.log(JSON.stringify({ file: resolve(flags.output) }));
  return 0;
}

async function exportPeriod(records: 'leavers' | 'trail', flags: Flags): Promise<void> {
  if (flags.attributes !== undefined)
    throw new SetupError('Only users and organizations have attributes.');
  const timeZone = loadSettings(readTimeZone);
  const period = readPeriod(flags, timeZone, '--');
  await withReader(loadSettings(readDatabaseLocation), ENTITIES, async (reader, dialect) => {
    await assertMigrated(dialect, reader);
    const table =
      records === 'trail'
        ? trailRows(new TrailReader({ reader }), period, timeZone)
        : leaverRows(new LeaverReader({ reader }), period, formatOf(flags), timeZone);
    const count = await writeTable(table, flags);
    const since = period.since
      ? readableTime(period.since, timeZone)
      : `the ${records === 'trail' ? 'trail' : 'ledger'}'s start`;
    const until = period.until ? `just before ${readableTime(period.until, timeZone)}` : 'now';
    console.error(`Wrote ${counted(count, 'row')} for the ${records} from ${since} to ${until}.`);
  });
}

async function exportRecords(records: Records, flags: Flags): Promise<void> {
  const { attributes, since, until } = flags;
  if (since ?? until)
    throw new SetupError('--since and --until are for export leavers and export trail.');
  if (attributes !== undefined && formatOf(flags) === 'jsonl')
    throw new SetupError('--attributes needs --format csv or xlsx.');
  const columns = columnsOf(records);
  const headers = new Map(
    listOf(text)(attributes ?? '').map((name) => [name, attributeHeader(name, columns)]),
  );

  await withReader(loadSettings(readDatabaseLocation), ENTITIES, async (reader, dialect) => {
    await assertMigrated(dialect, reader);
    const directory = new DirectoryService({ reader });
    const list = records === 'users' ? 'listUsers' : 'listOrganizations';
    const pages = pagesOf<DirectoryRecord>((query) => directory[list](query), PAGE);
    const rows = rowsOf(pages, headers);
    await writeTable({ columns: [...columns, ...headers.values()], rows }, flags);
  });
}

/** @param headers For each attribute that gets a column of its own, that column's header. */
async function* rowsOf(
  pages: AsyncIterable<DirectoryRecord[]>,
  headers: ReadonlyMap<string, string>,
): AsyncGenerator<object> {
  for await (const page of pages) {
    for (const record of page) {
      const attributes = new Map(Object.entries(record.attributes));
      const own = [...headers].map(([name, header]) => [header, attributes.get(name)] as const);
      yield { ...record, ...Object.fromEntries(own) };
    }
  }
}
