import type { Transaction } from '../../platform/database/transaction.js';
import { isAboutHolder, personOf } from '../../records/directory/person.js';
import type { User } from '../../records/directory/records.js';
import { isActive } from '../../records/directory/rows.js';
import { storedUser } from '../../records/directory/stored-records.js';
import type { JournalEvent } from '../../records/journal/event.js';
import { eventsAt } from '../../records/journal/journal.writer.js';
import { LeaverEntity } from './leaver.entity.js';

/**
 * Notes in their entries when leavers became active again: under their own record, or under a new one
 * that has their person attribute.
 *
 * @param aboutKnownRecords The ids of the events whose record was there before.
 */
export async function noteReturns(
  transaction: Transaction,
  events: readonly JournalEvent[],
  aboutKnownRecords: ReadonlySet<string>,
  personField?: string,
): Promise<void> {
  const joiners = events
    .filter(({ transitions }) => transitions.includes('USER_ACTIVATED'))
    .map((event) => ({ event, person: personOf(event.record, personField) }));
  // One read for all, and none for a create without the attribute: a full sync is all joiners.
  const entries = await transaction.find(LeaverEntity, {
    userId: joiners.flatMap(({ event }) =>
      aboutKnownRecords.has(event.id) ? (event.subjectId ?? []) : [],
    ),
    person: joiners.flatMap(({ person }) => person ?? []),
  });

  for (const { event, person } of joiners) {
    for (const entry of entries.filter(({ sequence }) => sequence < event.sequence)) {
      const isTheirs =
        entry.userId === event.subjectId ||
        (person !== null &&
          entry.person === person &&
          (await isRehired(transaction, entry, event, personField)));
      if (isTheirs) await noteReturn(transaction, entry, event);
    }
  }
}

/** Someone may have two records at once, and two people may have been given one number. */
async function isRehired(
  transaction: Transaction,
  entry: LeaverEntity,
  { record }: JournalEvent,
  personField?: string,
): Promise<boolean> {
  if (isActive(await storedUser(transaction, entry.userId))) return false;
  const [leaving] = await eventsAt(transaction, [entry.sequence]);
  const leaver = (leaving?.previous ?? leaving?.record) as User | null | undefined;
  return !leaver || isAboutHolder(record as User, leaver, false, personField);
}

async function noteReturn(
  transaction: Transaction,
  { id, userId }: LeaverEntity,
  { receivedAt, subjectId }: JournalEvent,
): Promise<void> {
  await transaction.query(
    'UPDATE oneaccess_leavers SET returned_at = COALESCE(returned_at, ?), returned_as = ? WHERE id = ?',
    [receivedAt, subjectId, id],
  );
  // An earlier record's account must still be closed, also if it then passes to the rehire.
  if (subjectId !== userId) return;
  await transaction.query(
    "UPDATE oneaccess_revocations SET status = 'returned', at = ? WHERE leaver = ? AND status = 'reopened'",
    [receivedAt, id],
  );
}
