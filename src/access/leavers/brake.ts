// The brake on a mass removal. It decides inside the events' own transaction, whose lock makes the
// count exact across connections and replicas.
import { ago } from '../../platform/common/time.js';
import type { LeaverLimit, Limit } from '../../platform/config/parsers.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import type { Transaction } from '../../platform/database/transaction.js';
import type { User } from '../../records/directory/records.js';
import { countUsers } from '../../records/directory/user-groups.js';
import type { JournalEvent } from '../../records/journal/event.js';
import { eventsAt } from '../../records/journal/journal.writer.js';
import { addEntries, RECEIVER } from '../../records/trail/trail.writer.js';
import { type Brake, isRemoval, LeaverEntity, leaverIdOf } from './leaver.entity.js';
import type { Person } from './standing.js';

/** By event. One that the brake has nothing to do with is absent. */
export type Brakes = ReadonlyMap<JournalEvent, Brake>;

/** The journal's position at the last release. Leavers up to it no longer count, though some may be left to release. */
export const RELEASED_THROUGH = new SharedValue<number>('released_through');

/** Whether the automatic limit began the hold, which then ends by itself. */
export const IS_AUTOMATIC_HOLD = new SharedValue<boolean>('hold-is-automatic');

/** The automatic limit: in an hour, one in ten of the active users, and at least ten. The soak shortens the hour. */
export const AUTOMATIC = { count: 10, window: 3_600_000, oneIn: 10 };

/** @param forced The ids of the events that an operator has insisted on. */
export async function applyBrake(
  transaction: Transaction,
  events: readonly JournalEvent[],
  limit: LeaverLimit,
  forced: ReadonlySet<string>,
): Promise<Brakes> {
  const brakes = new Map<JournalEvent, Brake>();
  const leavers = events
    .filter((event) => event.source !== 'import' && leaverIdOf(event))
    // A first sync may bring any number of people who left long ago.
    .filter(({ id, previous }) => limit !== 'auto' || (previous && !forced.has(id)));
  if (leavers.length === 0) return brakes;

  const [lastHeld] = await transaction.query(
    "SELECT sequence FROM oneaccess_leavers WHERE brake = 'held' ORDER BY id DESC LIMIT 1",
  );
  const released = lastHeld && ((await RELEASED_THROUGH.read(transaction)) ?? 0);
  // Once it holds anyone it holds all, even if the setting has been turned off meanwhile.
  const isHolding = Number(lastHeld?.sequence) > Number(released);
  if (!isHolding && limit === 'off') return brakes;
  const room =
    isHolding || limit === 'off' ? 0 : await countTowards(transaction, limit, leavers.length);
  const passing = leavers.length > room ? 'passed' : 'counted';
  leavers.forEach((event, index) => brakes.set(event, index < room ? passing : 'held'));
  return brakes;
}

/**
 * The events that must wait for a release, each with the id of the entry that holds it. Besides those
 * of held leavers, that is the later delete of one who was only disabled. The entries must be stored.
 */
export async function holdsOn(
  transaction: Transaction,
  events: readonly JournalEvent[],
  brakes: Brakes,
): Promise<Map<JournalEvent, string>> {
  const mayBeHeld = events.filter((event) =>
    leaverIdOf(event) ? brakes.get(event) === 'held' : isRemoval(event),
  );
  const userId = mayBeHeld.map(({ subjectId }) => subjectId as string);
  const entries = await transaction.find(LeaverEntity, { userId });
  const holds = new Map<JournalEvent, string>();
  for (const entry of entries.sort(bySequence).filter(({ brake }) => brake === 'held')) {
    for (const event of mayBeHeld) {
      if (event.subjectId === entry.userId && event.sequence >= entry.sequence)
        holds.set(event, entry.id);
    }
  }
  return holds;
}

/** How many more the limit lets pass. If more are arriving, those counted so far join the mass removal. */
async function countTowards(
  transaction: Transaction,
  limit: Limit | 'auto',
  arriving: number,
): Promise<number> {
  const recent = "brake = 'counted' AND id > ?";
  const since = [ago(windowOf(limit))];
  const [row] = await transaction.query(
    `SELECT COUNT(*) AS count FROM oneaccess_leavers WHERE ${recent}`,
    since,
  );
  const counted = Number(row?.count);
  const allowed =
    limit === 'auto' ? await automaticLimit(transaction, counted + arriving) : limit.count;
  const room = Math.max(allowed - counted, 0);
  if (arriving > room) {
    await transaction.query(`UPDATE oneaccess_leavers SET brake = 'passed' WHERE ${recent}`, since);
    await IS_AUTOMATIC_HOLD.write(transaction, limit === 'auto');
    await addEntries(transaction, [
      { ...RECEIVER, action: 'mass-removal.hold', details: { limit: allowed }, outcome: 'done' },
    ]);
  }
  return room;
}

export function windowOf(limit: Limit | 'auto'): number {
  return (limit === 'auto' ? AUTOMATIC : limit).window;
}

/** Whether the limit lets so many of the active users lose something in one window. */
export async function allows(
  transaction: Transaction,
  limit: Limit | 'auto',
  people: number,
): Promise<boolean> {
  if (people <= (limit === 'auto' ? AUTOMATIC : limit).count) return true;
  const needed = people * AUTOMATIC.oneIn;
  return limit === 'auto' && (await countUsers(transaction, 'active', needed)) === needed;
}

/** The share is of those who were active before they left. It counts only as far as it takes to let all pass. */
async function automaticLimit(transaction: Transaction, leavers: number): Promise<number> {
  const { count, oneIn } = AUTOMATIC;
  if (leavers <= count) return count;
  const active = leavers + (await countUsers(transaction, 'active', leavers * oneIn));
  return Math.max(count, Math.floor(active / oneIn));
}

/** Those of some deleted users who are in the mass removal that is being held, as they were when they left. */
export async function removedAmong(
  transaction: Transaction,
  userIds: readonly string[],
): Promise<User[]> {
  const entries = await transaction.find(LeaverEntity, { userId: userIds });
  const sequences = entries
    .filter(({ brake }) => brake === 'passed' || brake === 'held')
    .map(({ sequence }) => sequence);
  const events = (await eventsAt(transaction, sequences)).sort(bySequence);
  return events.flatMap(({ previous, record }) => ((previous ?? record) as User | null) ?? []);
}

/** Takes some of the released entries out of the mass removal, and returns the user of each. */
export async function clearBrake(
  transaction: Transaction,
  brake: Brake,
  through: number,
  limit: number,
): Promise<Person[]> {
  return transaction.query<Person>(
    `UPDATE oneaccess_leavers SET brake = NULL, organization_id = NULL WHERE id IN (
       SELECT id FROM oneaccess_leavers WHERE brake = ? AND sequence <= ? ORDER BY id LIMIT ?)
     RETURNING user_id AS "userId"`,
    [brake, through, limit],
  );
}

function bySequence(left: { sequence: number }, right: { sequence: number }): number {
  return left.sequence - right.sequence;
}
