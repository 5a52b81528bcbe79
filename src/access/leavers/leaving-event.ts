import { USERS } from '../../records/directory/record.kinds.js';
import type { Row, User } from '../../records/directory/records.js';
import { blankRecord, isDeleted, toRecord } from '../../records/directory/rows.js';
import type { JournalEvent } from '../../records/journal/event.js';
import { madeUpEvent, type Stamp } from '../../records/journal/made-up-event.js';
import type { LeaverEntity } from './leaver.entity.js';

/** The event that tells of a leaver again, made from the ledger since the journal may have lost it. */
export function leavingEvent(
  entry: Pick<LeaverEntity, 'userId'> & Partial<LeaverEntity>,
  row: Row<User> | undefined,
  stamp: Stamp,
): JournalEvent {
  const record = row && !isDeleted(row) ? { ...toRecord(USERS, row), disabled: true } : null;
  const user = record ?? blankRecord(USERS, entry.userId, entry.receivedAt ?? stamp.receivedAt);
  const previous = { ...user, username: entry.username ?? user.username, disabled: false };
  const event = madeUpEvent(USERS, previous, record, stamp);
  // Only the id is known of someone who was erased, or whom we never had.
  return previous.username ? event : { ...event, previous: null };
}
