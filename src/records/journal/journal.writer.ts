import { SharedValue } from '../../platform/database/shared-value.js';
import { slots, type Transaction } from '../../platform/database/transaction.js';
import type { DirectoryRecord, User } from '../directory/records.js';
import { blankRecord } from '../directory/rows.js';
import { USER_SHAPE } from '../directory/shapes/user.shape.js';
import { withConsequences } from './consequences.js';
import { EventEntity } from './event.entity.js';
import type { EventDraft, JournalEvent } from './event.js';

/** When the newest of the pruned events was received. */
export const LAST_PRUNED_AT = new SharedValue<string>('last-pruned-event');

/** Adds events to the journal in the order given, and returns them with their places in it. */
export async function appendEvents(
  transaction: Transaction,
  drafts: readonly EventDraft[],
): Promise<JournalEvent[]> {
  const rows = await transaction.insert(EventEntity, drafts, 'RETURNING id, sequence');
  const sequences = new Map(rows.map(({ id, sequence }) => [id, sequence]));
  return drafts.map((draft) => ({ ...draft, sequence: Number(sequences.get(draft.id)) }));
}

export async function eventsAt(
  transaction: Transaction,
  sequences: readonly number[],
): Promise<JournalEvent[]> {
  return (await transaction.find(EventEntity, { sequence: sequences })).map(withConsequences);
}

/** Whether the record has had an event after that place in the journal. */
export async function hasEventSince(
  transaction: Transaction,
  subjectId: string,
  sequence: number,
): Promise<boolean> {
  const sql = 'SELECT 1 FROM oneaccess_events WHERE subject_id = ? AND sequence > ? LIMIT 1';
  return (await transaction.query(sql, [subjectId, sequence])).length > 0;
}

/** Removes events, and notes how far the feed now has gaps. */
export async function pruneEvents(
  transaction: Transaction,
  sequences: readonly number[],
): Promise<void> {
  const last = Math.max(...sequences);
  const [newest] = await transaction.find(EventEntity, { sequence: [last] });
  if (newest && newest.receivedAt > ((await LAST_PRUNED_AT.read(transaction)) ?? '')) {
    await LAST_PRUNED_AT.write(transaction, newest.receivedAt);
  }
  await transaction.query(
    `DELETE FROM oneaccess_events WHERE sequence IN ${slots(sequences)}`,
    sequences,
  );
  await transaction.query(
    'UPDATE oneaccess_state SET pruned_through = ? WHERE pruned_through < ?',
    [last, last],
  );
}

/** Takes a user's personal data out of their events, and returns the records that those showed. */
export async function emptyEventsOf(
  transaction: Transaction,
  userId: string,
): Promise<{ count: number; records: User[] }> {
  const all = await transaction.find(EventEntity, { subjectId: [userId] });
  const events = all.filter(({ type }) => type.endsWith('_USER'));
  for (const { sequence, record, previous } of events) {
    await transaction.query(
      'UPDATE oneaccess_events SET payload = ?, record = ?, previous = ? WHERE sequence = ?',
      [JSON.stringify({ id: userId }), emptied(record), emptied(previous), sequence],
    );
  }
  // The payloads are not read, since a username that an event only asked for may be someone else's.
  const users = events.flatMap(({ record, previous }) => [record, previous] as (User | null)[]);
  return { count: events.length, records: users.filter((user) => user !== null) };
}

/** Whether the user was disabled stays, since the event's transitions follow from that. */
function emptied(user: DirectoryRecord | null): string | null {
  if (!user) return null;
  const { id, createdAt, updatedAt, disabled } = user;
  return JSON.stringify({ ...blankRecord(USER_SHAPE, id, createdAt), disabled, updatedAt });
}
