import { SharedValue } from '../../platform/database/shared-value.js';
import type { Queryable, Transaction } from '../../platform/database/transaction.js';

/** Sequences that may have been given out after a backup was made, and are never given out again. */
interface LostStretch {
  /** The journal's position in the backup. */
  after: number;
  through: number;
}

const LOST_STRETCHES = new SharedValue<LostStretch[]>('lost-stretches');

/** More than the receiver can store. The numbers stay within 15 digits, which any reader keeps exactly. */
const EVENTS_PER_MS = 100;

/** One for each restore that this database has been through, oldest first. */
export async function lostStretches(source: Queryable): Promise<LostStretch[]> {
  return (await LOST_STRETCHES.read(source)) ?? [];
}

/**
 * A copy cannot know how far the journal went after it was made, nor whether it has been restored
 * before. Only the clock has gone on, so the sequence goes on from the clock. Returns where that is.
 */
export async function skipLostStretch(transaction: Transaction, after: number): Promise<number> {
  const through = Math.max(Date.now() * EVENTS_PER_MS, after);
  const { dialect, runner } = transaction;
  await dialect.advanceSerial(runner, 'oneaccess_events', 'sequence', through);
  const earlier = await lostStretches(transaction);
  await LOST_STRETCHES.write(transaction, [...earlier, { after, through }]);
  return through;
}
