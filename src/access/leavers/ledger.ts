// Writes to the ledger of leavers. Each is part of the transaction that makes it true.
import { mentionsOf } from '../../platform/common/text.js';
import { type Readable, slots, type Transaction } from '../../platform/database/transaction.js';
import { personOf } from '../../records/directory/person.js';
import type { User } from '../../records/directory/records.js';
import type { JournalEvent } from '../../records/journal/event.js';
import type { Brakes } from './brake.js';
import { LeaverEntity, leaverIdOf } from './leaver.entity.js';
import {
  IS_OPEN,
  isOpen,
  OPEN_STATUSES,
  RevocationEntity,
  type RevocationStatus,
} from './revocation.entity.js';

/**
 * How a delivery ends. `leftOut` is one that proved needless or unsafe when its turn came: it ends
 * an open revocation as skipped, and leaves no other mark. `leftOutAsActive` ends one as returned.
 */
export type Outcome = 'done' | 'skipped' | 'returned' | 'leftOut' | 'leftOutAsActive';

export function leavesOut(outcome: Outcome | undefined): boolean {
  return outcome === 'leftOut' || outcome === 'leftOutAsActive';
}

/** A delivery, as far as the ledger knows it. Only one with a `leaver` has a revocation. */
export interface Owed {
  leaver: string | null;
  handler: string;
}

type Progress = Pick<RevocationEntity, 'leaver' | 'handler' | 'status' | 'at'>;

/** Makes an entry for each leaver among the events. */
export async function addLeavers(
  transaction: Transaction,
  events: readonly JournalEvent[],
  brakes: Brakes,
  personField?: string,
): Promise<void> {
  const entries = events.flatMap((event): LeaverEntity[] => {
    const id = leaverIdOf(event);
    if (id === null) return [];
    const { sequence, subjectId, source, sentAt, receivedAt } = event;
    const user = (event.previous ?? event.record) as User | null;
    const brake = brakes.get(event) ?? null;
    return [
      {
        id,
        sequence,
        userId: subjectId as string,
        username: user?.username || null,
        person: personOf(user, personField) ?? personOf(event.record, personField),
        returnedAt: null,
        returnedAs: null,
        how: event.record ? 'disabled' : 'deleted',
        source,
        sentAt,
        receivedAt,
        brake,
        organizationId: (brake === 'held' && user?.organizationId) || null,
      },
    ];
  });
  await transaction.insert(LeaverEntity, entries);
}

/** Makes the revocations of new deliveries. */
export function addRevocations(
  transaction: Transaction,
  deliveries: readonly (Owed & { status: RevocationStatus })[],
): Promise<void> {
  return saveRevocations(
    transaction,
    deliveries.flatMap(({ leaver, handler, status }) =>
      leaver === null ? [] : { leaver, handler, status, at: null },
    ),
  );
}

/**
 * Brings the revocations of some deliveries up to date. Each is open while any of its deliveries
 * is. One that was ever done ends as done, with its first time, since that is when access ended,
 * unless its account has been found open since.
 *
 * @param open All deliveries for those leavers that are open now.
 * @param outcome How the changed deliveries ended, if they did.
 */
export async function reviseRevocations(
  transaction: Transaction,
  changed: readonly Owed[],
  open: readonly (Owed & { status: RevocationStatus })[],
  outcome?: Outcome,
): Promise<void> {
  const now = new Date().toISOString();
  const leavers = changed.flatMap(({ leaver }) => leaver ?? []);
  const stored = await transaction.find(RevocationEntity, { leaver: leavers });
  const isBack = outcome === 'returned' || outcome === 'leftOutAsActive';
  const revised = changed.flatMap(({ leaver, handler }): Progress[] => {
    const isOwn = (other: Owed): boolean => other.leaver === leaver && other.handler === handler;
    const before = stored.find(isOwn);
    const wasOpen = before !== undefined && isOpen(before);
    if (leaver === null || (leavesOut(outcome) && !wasOpen)) return [];

    const statuses = open.filter(isOwn).map(({ status }) => status);
    if (before?.status === 'reopened' && outcome !== 'done') {
      const isSettled = statuses.length === 0 && (isBack || outcome === 'skipped');
      return isSettled
        ? [{ leaver, handler, status: isBack ? 'returned' : 'skipped', at: now }]
        : [];
    }

    const firstDoneAt = wasOpen || before?.status === 'done' ? before.at : null;
    const doneAt = firstDoneAt ?? (outcome === 'done' ? now : null);
    const openStatus = OPEN_STATUSES.find((status) => statuses.includes(status));
    if (openStatus) return [{ leaver, handler, status: openStatus, at: doneAt }];
    if (doneAt) return [{ leaver, handler, status: 'done', at: doneAt }];
    return [{ leaver, handler, status: isBack ? 'returned' : 'skipped', at: now }];
  });
  await saveRevocations(transaction, revised);
}

/** Keeps why an operator skipped these deliveries. */
export async function noteReason(
  transaction: Transaction,
  skipped: readonly Owed[],
  reason: string | null,
): Promise<void> {
  for (const { leaver, handler } of skipped) {
    if (leaver === null) continue;
    await transaction.query(
      'UPDATE oneaccess_revocations SET reason = ? WHERE leaver = ? AND handler = ?',
      [reason, leaver, handler],
    );
  }
}

/** The id of each user's last entry, if they have one. */
export async function lastEntryIds(
  transaction: Transaction,
  userIds: readonly string[],
): Promise<Map<string, string>> {
  const entries = await transaction.find(LeaverEntity, { userId: userIds });
  entries.sort((left, right) => left.sequence - right.sequence);
  return new Map(entries.map(({ userId, id }) => [userId, id]));
}

export async function lastEntryId(
  { manager }: Readable,
  userId: string,
): Promise<string | undefined> {
  return (await manager.findOne(LeaverEntity, { where: { userId }, order: { sequence: 'DESC' } }))
    ?.id;
}

async function saveRevocations(
  transaction: Transaction,
  revocations: readonly Progress[],
): Promise<void> {
  // Several deliveries can share a revocation, and a statement may change a row only once.
  const distinct = new Map(revocations.map((one) => [one.leaver + one.handler, one]));
  await transaction.insert(
    RevocationEntity,
    [...distinct.values()],
    'ON CONFLICT (leaver, handler) DO UPDATE SET status = excluded.status, at = excluded.at',
  );
}

/** The id, the times and the outcomes stay, so the entries still count as evidence. */
export async function forgetLeaver(
  transaction: Transaction,
  userId: string,
  names: readonly string[],
): Promise<void> {
  await transaction.query(
    'UPDATE oneaccess_leavers SET username = NULL, person = NULL, organization_id = NULL, returned_as = CASE WHEN returned_as = user_id THEN user_id END WHERE user_id = ?',
    [userId],
  );
  await transaction.query(
    'UPDATE oneaccess_revocations SET account = NULL, reason = NULL WHERE leaver IN (SELECT id FROM oneaccess_leavers WHERE user_id = ?)',
    [userId],
  );
  // The reason for skipping someone else may name them.
  const reasons = await transaction.query<{ reason: string }>(
    'SELECT DISTINCT reason FROM oneaccess_revocations WHERE reason IS NOT NULL',
  );
  const mentions = mentionsOf(names);
  for (const { reason } of reasons) {
    const cleared = reason.replace(mentions, () => userId);
    if (cleared !== reason)
      await transaction.query('UPDATE oneaccess_revocations SET reason = ? WHERE reason = ?', [
        cleared,
        reason,
      ]);
  }
}

/** Removes entries from before the cutoff that nothing is open for, and returns how many. */
export async function pruneLeavers(
  transaction: Transaction,
  cutoff: string,
  limit: number,
): Promise<number> {
  const pruned = await transaction.query<{ id: string }>(
    `DELETE FROM oneaccess_leavers WHERE id IN (
       SELECT id FROM oneaccess_leavers entry
       WHERE id < ? AND COALESCE(brake, '') NOT IN ('passed', 'held')
         AND NOT EXISTS (SELECT 1 FROM oneaccess_revocations WHERE leaver = entry.id AND ${IS_OPEN})
       ORDER BY id LIMIT ?)
     RETURNING id`,
    [cutoff, limit],
  );
  const ids = pruned.map(({ id }) => id);
  if (ids.length === 0) return 0;
  await transaction.query(`DELETE FROM oneaccess_revocations WHERE leaver IN ${slots(ids)}`, ids);
  return ids.length;
}
