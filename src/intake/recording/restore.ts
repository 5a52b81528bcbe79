import { forgetClaims } from '../../access/accounts/links.js';
import { pauseAfterRestore } from '../../access/deliveries/control/after-restore.js';
import { isCopy, isMarkedAsCopy, takeCopyMark } from '../../platform/database/copy-mark.js';
import type { Database } from '../../platform/database/database.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { LAST_RESTORE } from '../../records/journal/last-restore.js';
import { skipLostStretch } from '../../records/journal/lost-stretches.js';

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
