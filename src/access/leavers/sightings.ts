// What a system has shown of a leaver's account, by which their revocation says the latest that we know.
import type { Readable, Transaction } from '../../platform/database/transaction.js';
import { LeaverEntity } from './leaver.entity.js';
import { IS_OPEN, isOpen, RevocationEntity } from './revocation.entity.js';

/** That a leaver's account has been read back as closed, or that they have none. */
export interface Verification {
  /** Their entry. */
  leaver: string;
  hadAccount: boolean;
  /** Its username, unless they are erased. */
  account: string | null;
  wasOpen: boolean;
}

/** It makes the revocation if there is none, as for someone who left before the handler came. */
export async function noteVerification(
  transaction: Transaction,
  handler: string,
  { leaver, hadAccount, account, wasOpen }: Verification,
): Promise<void> {
  const now = new Date().toISOString();
  const [before] = await revocationsOf(transaction, handler, [leaver]);
  const { status = 'done', at, verifiedAt, closedAgainAt } = before ?? {};
  const isAgain = verifiedAt && hadAccount && (wasOpen || status === 'reopened');
  await replace(transaction, {
    ...{ leaver, handler },
    // One that has a delivery ends with that.
    status: isOpen({ status }) && status !== 'reopened' ? status : 'done',
    at: status === 'skipped' || status === 'returned' ? now : (at ?? now),
    account: account ?? before?.account,
    hadAccount: hadAccount || Boolean(before?.hadAccount),
    // An account that has passed to someone else was last seen closed then, and may be open now.
    verifiedAt: before?.hadAccount && !hadAccount ? verifiedAt : now,
    closedAgainAt: isAgain ? now : closedAgainAt,
  });
}

/**
 * Makes each revocation `reopened` that has said or would say that access has ended. One that was
 * skipped, or whose first close is still to come, is true as it is.
 *
 * @param reviewedFrom When the review began that found them open. It also opens one that is missing.
 */
export async function noteFoundOpen(
  transaction: Transaction,
  handler: string,
  leavers: readonly string[],
  reviewedFrom?: string,
): Promise<void> {
  const stored = await revocationsOf(transaction, handler, leavers);
  for (const leaver of leavers) {
    const before = stored.find((one) => one.leaver === leaver);
    const isNews = before ? saysEnded(before) : reviewedFrom !== undefined;
    const isClosedSince = reviewedFrom !== undefined && (before?.verifiedAt ?? '') > reviewedFrom;
    if (isNews && !isClosedSince)
      await replace(transaction, { ...before, leaver, handler, status: 'reopened' });
  }
}

/** Ends a handler's reopened revocations without a close: that of one entry, or all. */
export async function endReopened(
  transaction: Transaction,
  handler: string,
  status: 'skipped' | 'returned',
  leaver?: string,
): Promise<void> {
  await transaction.query(
    `UPDATE oneaccess_revocations SET status = ?, at = ?, reason = NULL
     WHERE ${IS_OPEN} AND status = 'reopened' AND handler = ? AND leaver = COALESCE(?, leaver)`,
    [status, new Date().toISOString(), handler, leaver ?? null],
  );
}

/** The entry of each user whose revocation by a handler is `reopened`. */
export async function reopenedEntries(
  { manager }: Readable,
  handler: string,
): Promise<Map<string, string>> {
  const entries = await manager
    .createQueryBuilder(LeaverEntity, 'entry')
    .where(
      `entry.id IN (SELECT leaver FROM oneaccess_revocations WHERE ${IS_OPEN} AND status = 'reopened' AND handler = :handler)`,
      { handler },
    )
    .getMany();
  return new Map(entries.map(({ userId, id }) => [userId, id]));
}

function saysEnded({ status, at }: RevocationEntity): boolean {
  return isOpen({ status }) ? at !== null : status !== 'skipped';
}

type StoredRevocation = Pick<RevocationEntity, keyof RevocationEntity>;

async function revocationsOf(
  transaction: Transaction,
  handler: string,
  leaver: readonly string[],
): Promise<StoredRevocation[]> {
  return (await transaction.find(RevocationEntity, { leaver })).filter(
    (one) => one.handler === handler,
  );
}

async function replace(
  transaction: Transaction,
  revocation: Partial<RevocationEntity>,
): Promise<void> {
  await transaction.remove(RevocationEntity, [revocation]);
  await transaction.insert(RevocationEntity, [revocation]);
}
