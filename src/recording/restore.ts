import { forgetClaims } from '../accounts/links.js';
import { isCopy, isMarkedAsCopy, takeCopyMark } from '../database/copy-mark.js';
import type { Database } from '../database/database.js';
import { pauseAfterRestore } from '../deliveries/control/after-restore.js';
import { JournalReader } from '../journal/journal.reader.js';
import { LAST_RESTORE } from '../journal/last-restore.js';
import { skipLostStretch } from '../journal/lost-stretches.js';

/** If the database is a copy, makes it safe to go on from. That happens once, and whole or not at all. */
export async function takeOverFromCopy(database: Database): Promise<void> {
  // Asked first without the lock, since a database that takes no writes must not stop the start.
  if (!(await isCopy(database.reader))) return;
  const journal = new JournalReader(database);
  await database.write(async (transaction) => {
    if (!(await isMarkedAsCopy(transaction.runner))) return;
    const backupAt = (await takeCopyMark(transaction)) ?? (await journal.lastEventAt());
    const lastLost = await skipLostStretch(transaction, await journal.position());
    await pauseAfterRestore(transaction, lastLost);
    await forgetClaims(transaction);
    await LAST_RESTORE.write(transaction, { restoredAt: new Date().toISOString(), backupAt });
  });
}
