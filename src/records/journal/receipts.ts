import type { Transaction } from '../../platform/database/transaction.js';
import { ReceiptEntity } from './receipt.entity.js';

export type Receipt = ReceiptEntity;

export function findReceipts(
  transaction: Transaction,
  fingerprints: readonly string[],
): Promise<Receipt[]> {
  return transaction.find(ReceiptEntity, { fingerprint: fingerprints });
}

export async function addReceipts(
  transaction: Transaction,
  receipts: readonly Receipt[],
): Promise<void> {
  await transaction.insert(ReceiptEntity, receipts);
}

/**
 * Removes receipts of requests that were both sent and received before the cutoff, and returns how
 * many. Both times count, since a request stamped ahead of our clock can be replayed for longer.
 */
export async function pruneReceipts(
  transaction: Transaction,
  cutoff: string,
  limit: number,
): Promise<number> {
  const rows = await transaction.query(
    `DELETE FROM oneaccess_receipts WHERE fingerprint IN (
       SELECT fingerprint FROM oneaccess_receipts WHERE fingerprint < ? AND received_at < ? LIMIT ?)
     RETURNING fingerprint`,
    [cutoff, cutoff, limit],
  );
  return rows.length;
}
