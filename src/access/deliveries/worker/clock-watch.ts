import { CLOCK_SLACK_MS } from '../../../platform/common/time.js';
import type { Transaction } from '../../../platform/database/transaction.js';
import { MAX_WAIT_MS } from '../../handlers/forward.handler.js';
import { IS_SCHEDULED, OF_ANY_PRIORITY } from '../queue/delivery.entity.js';
import type { DeliveryStore } from '../queue/delivery.store.js';
import { makeReady } from '../queue/transitions.js';
import { JITTER } from './attempt.js';

/** Ends those of a handler's waits that lie further ahead than a right clock could have set them. */
export class ClockWatch {
  /** The clock less the process's age. Infinite at first, since it may have been set back before. */
  private offset = Infinity;

  constructor(
    private readonly handler: string,
    private readonly store: DeliveryStore,
    private readonly retrySchedule: readonly number[],
  ) {}

  /** It has to read every waiting retry, so it does that only when the clock has gone back. */
  async check(): Promise<void> {
    const offset = Date.now() - performance.now();
    if (offset < this.offset - CLOCK_SLACK_MS)
      await this.store.write((transaction) => this.endWaits(transaction));
    this.offset = offset;
  }

  private async endWaits(transaction: Transaction): Promise<void> {
    const latestStart = Date.now() + CLOCK_SLACK_MS;
    const longestWaits = [0, ...this.retrySchedule].map(
      (wait, attempts) => `WHEN ${attempts} THEN ${Math.round(wait * (1 + JITTER))}`,
    );
    const longest = `CASE attempts - early_attempts ${longestWaits.join(' ')} ELSE 0 END`;
    // All but the last comparison are for the index, which then passes over the deliveries that are due.
    const isTooLate = `due_at > ${latestStart} AND due_at > ${latestStart} + ${longest}`;
    await makeReady(transaction, [
      `handler = ? AND ${OF_ANY_PRIORITY} AND ${IS_SCHEDULED} AND ${isTooLate}`,
      this.handler,
    ]);
    await transaction.query(
      'UPDATE oneaccess_handlers SET backoff_until = NULL WHERE id = ? AND backoff_until > ?',
      [this.handler, latestStart + MAX_WAIT_MS],
    );
  }
}
