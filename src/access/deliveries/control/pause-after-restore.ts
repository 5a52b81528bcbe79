import type { Transaction } from '../../../platform/database/transaction.js';
import { saveHandler } from '../queue/handler.entity.js';

/**
 * Pauses each handler that the backup owes something, since a joiner's old delivery could reopen the
 * account of someone who has left since. Returns their names.
 *
 * @param lastId Above any id that a delivery can have had, so that an operator never skips the wrong one.
 */
export async function pauseAfterRestore(
  transaction: Transaction,
  lastId: number,
): Promise<string[]> {
  const owed = await transaction.query<{ handler: string }>(
    `SELECT handler FROM oneaccess_deliveries
     UNION SELECT handler FROM oneaccess_runs WHERE position IS NOT NULL`,
  );
  for (const { handler } of owed) {
    await saveHandler(transaction, handler, { pausedBy: { code: 'pausedByRestore' } });
  }
  // The processes that the copy knows of are gone, and nothing should wait for them.
  await transaction.query('DELETE FROM oneaccess_leases');
  await transaction.query('UPDATE oneaccess_subscriptions SET expires_at = 0');
  await transaction.dialect.advanceSerial(transaction.runner, 'oneaccess_deliveries', 'id', lastId);
  return owed.map(({ handler }) => handler);
}
