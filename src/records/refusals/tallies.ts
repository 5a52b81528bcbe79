// Anyone can send a request without the token. So those are only counted, in one row for each hint.
import type { Transaction } from '../../platform/database/transaction.js';
import { RefusalEntity } from './refusal.entity.js';

/** One that stands for both. */
export function addedUp(earlier: RefusalEntity | undefined, later: RefusalEntity): RefusalEntity {
  if (!earlier || earlier.dismissedAt) return later;
  const firstAt = earlier.firstAt ?? earlier.at;
  return Object.assign({}, later, { count: earlier.count + later.count, firstAt });
}

export async function saveTally(transaction: Transaction, tally: RefusalEntity): Promise<void> {
  const earlier = await transaction.find(RefusalEntity, { tallyOf: [tally.tallyOf as string] });
  await transaction.remove(RefusalEntity, earlier);
  await transaction.insert(RefusalEntity, [addedUp(earlier[0], tally)], 'ON CONFLICT DO NOTHING');
}
