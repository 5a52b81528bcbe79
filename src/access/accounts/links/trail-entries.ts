// The trail's entries for the calls that a delivery makes.
import type { Readable } from '../../../platform/database/transaction.js';
import type { TrailAction, TrailDetails } from '../../../records/trail/trail-entry.interface.js';
import { lastOutcome } from '../../../records/trail/trail.reader.js';
import { type EntryDraft, RECEIVER } from '../../../records/trail/trail.writer.js';
import type { Job } from '../../deliveries/jobs/job.reader.js';
import { idIn } from '../../deliveries/queue/order.js';

export type CallEntry = EntryDraft & { handler: string; userId: string };

export function entryFor(
  { delivery, event }: Job,
  action: TrailAction,
  details: TrailDetails,
): CallEntry {
  const cause =
    delivery.kind === 'live'
      ? { cause: event?.type, source: event?.source, sequence: event?.sequence }
      : { cause: delivery.kind };
  const { handler, lane } = delivery;
  return { ...RECEIVER, action, handler, userId: idIn(lane), details: { ...cause, ...details } };
}

/** A call that keeps failing is tried each minute. Such a repeat gets its entry only if it succeeds. */
export async function repeatsFailure(
  source: Readable,
  { delivery }: Job,
  entry: CallEntry,
): Promise<boolean> {
  const last = delivery.earlyAttempts > 0 ? await lastOutcome(source, entry) : undefined;
  return last !== undefined && last !== 'done';
}
