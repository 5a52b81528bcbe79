// The brake on a mass removal. It decides inside the events' own transaction, whose lock makes the
// count exact across connections and replicas.
import { ago } from '../common/time.js';
import type { Limit } from '../config/parsers.js';
import { SharedValue } from '../database/shared-value.js';
import type { Transaction } from '../database/transaction.js';
import type { JournalEvent } from '../journal/event.js';
import { type Brake, isRemoval, LeaverEntity, leaverIdOf } from './leaver.entity.js';
import type { Person } from './standing.js';

/** By event. One that the brake has nothing to do with is absent. */
export type Brakes = ReadonlyMap<JournalEvent, Brake>;

/** The journal's position at the last release. Leavers up to it no longer count, though some may be left to release. */
export const RELEASED_THROUGH = new SharedValue<number>('released_through');

export async function applyBrake(
  transaction: Transaction,
  events: readonly JournalEvent[],
  limit: Limit | undefined,
): Promise<Brakes> {
  const brakes = new Map<JournalEvent, Brake>();
  const leavers = events.filter((event) => event.source !== 'import' && leaverIdOf(event));
  if (leavers.length === 0) return brakes;

  const [lastHeld] = await transaction.query(
    "SELECT sequence FROM oneaccess_leavers WHERE brake = 'held' ORDER BY id DESC LIMIT 1",
  );
  if (!lastHeld && !limit) return brakes;
  const released = (await RELEASED_THROUGH.read(transaction)) ?? 0;
  // Once it holds anyone it holds all, even if the setting has been turned off meanwhile.
  const isBraking = Number(lastHeld?.sequence) > released;
  const room = isBraking
    ? 0
    : limit
      ? await countTowards(transaction, limit, leavers.length)
      : Infinity;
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
  { count, window }: Limit,
  arriving: number,
): Promise<number> {
  const recent = "brake = 'counted' AND id > ?";
  const since = [ago(window)];
  const [row] = await transaction.query(
    `SELECT COUNT(*) AS count FROM oneaccess_leavers WHERE ${recent}`,
    since,
  );
  const room = Math.max(count - Number(row?.count), 0);
  if (arriving > room) {
    await transaction.query(`UPDATE oneaccess_leavers SET brake = 'passed' WHERE ${recent}`, since);
  }
  return room;
}

/** Of some deleted users, the one who left last in the mass removal that is being held, unless they are another person. */
export async function lastRemovedOf(
  transaction: Transaction,
  userIds: readonly string[],
  person: string | null,
): Promise<string | undefined> {
  if (userIds.length === 0) return undefined;
  const entries = await transaction.find(LeaverEntity, { userId: userIds });
  return entries
    .filter(({ brake }) => brake === 'passed' || brake === 'held')
    .filter((entry) => !entry.person || !person || entry.person === person)
    .sort(bySequence)
    .at(-1)?.userId;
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

function bySequence(left: LeaverEntity, right: LeaverEntity): number {
  return left.sequence - right.sequence;
}
