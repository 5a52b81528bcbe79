import type { DatabaseLocation } from '../../platform/config/parsers.js';
import { Database } from '../../platform/database/database.js';
import { TrailEntity } from './trail.entity.js';
import { addEntries, type EntryDraft } from './trail.writer.js';

/** For a command that opens no receiver, since that would act on a restored database. */
export async function noteIn(location: DatabaseLocation, entry: EntryDraft): Promise<void> {
  const database = await Database.open(location, [TrailEntity]);
  await database
    .write((transaction) => addEntries(transaction, [entry]))
    .finally(() => database.onApplicationShutdown());
}
