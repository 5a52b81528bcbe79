// A backup does not know who has left or come back since it was made. Until an operator has brought
// the directory up to date, nothing may open or close accounts on the strength of it.
import { StateError } from '../../../platform/common/errors.js';
import { says } from '../../../platform/common/messages/recognise.js';
import type { Readable, Transaction } from '../../../platform/database/transaction.js';
import { lastRestore, type Restore } from '../../../records/journal/last-restore.js';
import { HandlerEntity, pausedBy, saveHandler } from '../queue/handler.entity.js';

/** @param lastId Above any id that a delivery can have had, so that an operator never skips the wrong one. */
export async function pauseAfterRestore(transaction: Transaction, lastId: number): Promise<void> {
  const owed = await transaction.query<{ handler: string }>(
    `SELECT handler FROM oneaccess_deliveries
     UNION SELECT id FROM oneaccess_handlers WHERE backfill_position IS NOT NULL`,
  );
  for (const { handler } of owed) {
    await saveHandler(transaction, handler, pausedBy({ code: 'pausedByRestore' }));
  }
  // The processes that the copy knows of are gone, and nothing should wait for them.
  await transaction.query('DELETE FROM oneaccess_leases');
  await transaction.query('UPDATE oneaccess_subscriptions SET expires_at = 0');
  await transaction.dialect.advanceSerial(transaction.runner, 'oneaccess_deliveries', 'id', lastId);
}

/** The last restore, if any of the steps that we can check is left. */
export async function unfinishedRestore({
  manager,
}: Readable): Promise<(Restore & { isResumed: boolean }) | undefined> {
  const restore = await lastRestore(manager);
  if (!restore) return undefined;
  const isResumed = !(await manager.find(HandlerEntity)).some((handler) =>
    says('pausedByRestore', handler.codedPausedReason, handler.pausedReason),
  );
  return restore.isReconciled && isResumed ? undefined : { ...restore, isResumed };
}

export async function assertRestoreIsDone(source: Readable): Promise<void> {
  const restore = await unfinishedRestore(source);
  if (!restore) return;
  throw new StateError({
    code: restore.isReconciled ? 'restoreNotResumed' : 'restoreNotReconciled',
  });
}
