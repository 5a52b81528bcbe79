import { recipientsOf } from '../../access/deliveries/queue/enqueue.js';
import { lastingHandlers, saveHandler } from '../../access/deliveries/queue/handler.entity.js';
import { alignLedger, placeDeliveries } from '../../access/deliveries/queue/upgrade.js';
import { announcements } from '../../access/deliveries/replicas/replica.js';
import { leaverIdOf } from '../../access/leavers/leaver.entity.js';
import { addLeavers, addRevocations } from '../../access/leavers/ledger.js';
import type { Database } from '../../platform/database/database.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import { letOthersWrite, type Transaction } from '../../platform/database/transaction.js';
import type { JournalEvent } from '../../records/journal/event.js';
import { scanForLeavers } from '../../records/journal/journal.writer.js';

const EVENTS_AT_ONCE = 1000;

/** How far in the journal it has come, so that a start which is cut off loses nothing. */
const POSITION = new SharedValue<number>('caught_up_through');

const IS_DONE = new SharedValue<true>('caught-up');

/**
 * Adds, once, what releases before 0.3.0 did not write: the ledger of leavers, and what the rule of
 * order needs. It is no migration, since one transaction would keep out the running replicas' callbacks.
 */
export async function catchUpOnEarlierReleases(database: Database): Promise<void> {
  while (!(await IS_DONE.read(database.reader))) {
    await database.write(async (transaction) => {
      await keepAnnouncedHandlers(transaction);
      const after = (await POSITION.read(transaction)) ?? 0;
      const { last, leavers } = await scanForLeavers(transaction, after, EVENTS_AT_ONCE);
      if (last === undefined) {
        await alignLedger(transaction);
        return IS_DONE.write(transaction, true);
      }
      await enterLeavers(transaction, leavers);
      await placeDeliveries(transaction, after, last);
      return POSITION.write(transaction, last);
    });
    await letOthersWrite();
  }
}

/** The handlers of the last run become lasting ones. */
async function keepAnnouncedHandlers(transaction: Transaction): Promise<void> {
  const lasting = await lastingHandlers(transaction);
  for (const { name, on } of await announcements(transaction, transaction.dialect)) {
    if (lasting.some((known) => known.name === name)) continue;
    await saveHandler(transaction, name, { selection: on });
  }
}

async function enterLeavers(transaction: Transaction, events: JournalEvent[]): Promise<void> {
  const added = await addLeavers(transaction, events);
  const handlers = await lastingHandlers(transaction);
  const revocations = events.flatMap((event) => {
    const leaver = leaverIdOf(event);
    const recipients = added.has(leaver) ? recipientsOf(event, handlers) : [];
    return recipients.map((handler) => ({ leaver, handler, status: 'unknown' as const }));
  });
  await addRevocations(transaction, revocations);
}
