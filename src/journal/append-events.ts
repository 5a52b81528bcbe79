import type { Transaction } from '../database/transaction.js';
import { EventEntity } from './event.entity.js';
import type { EventDraft } from './event.js';

/** Adds events to the journal in the order given, and returns their sequence numbers by id. */
export async function appendEvents(
  transaction: Transaction,
  events: readonly EventDraft[],
): Promise<Map<unknown, number>> {
  const rows = await transaction.insert(EventEntity, events, 'RETURNING id, sequence');
  return new Map(rows.map(({ id, sequence }) => [id, Number(sequence)]));
}
