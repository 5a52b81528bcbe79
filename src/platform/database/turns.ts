import { hasElapsed } from '../common/time.js';
import type { Database } from './database.js';
import { SharedValue } from './shared-value.js';

/** How long a replica that died in a run keeps the others from starting one. */
const CLAIM_MS = 60_000;

/** How often to ask, at the least, whether a run is due. */
export const TURN_POLL_MS = 30_000;

/** A job that runs by the clock, on one replica at a time. */
export class Turns {
  private readonly turn: SharedValue<{ endedAt: number; claimedUntil: number }>;

  /** @param shutdown A run that it cuts off is still due. */
  constructor(
    private readonly database: Database,
    id: string,
    private readonly shutdown: AbortSignal,
  ) {
    this.turn = new SharedValue(id);
  }

  async runIfDue(every: number, work: () => Promise<unknown>): Promise<void> {
    if (!(await this.claim(every))) return;
    const note = (endedAt: number, claimedUntil: number): Promise<void> =>
      this.database
        .write((transaction) => this.turn.write(transaction, { endedAt, claimedUntil }))
        .catch(() => undefined);
    const renewal = setInterval(() => void note(0, Date.now() + CLAIM_MS), CLAIM_MS / 4);
    try {
      await work();
    } finally {
      clearInterval(renewal);
      await note(this.shutdown.aborted ? 0 : Date.now(), 0);
    }
  }

  private claim(every: number): Promise<boolean> {
    return this.database.write(async (transaction) => {
      const { endedAt = 0, claimedUntil = 0 } = (await this.turn.read(transaction)) ?? {};
      const isFree = hasElapsed(CLAIM_MS, claimedUntil - CLAIM_MS);
      if (!isFree || !hasElapsed(every, endedAt)) return false;
      await this.turn.write(transaction, { endedAt, claimedUntil: Date.now() + CLAIM_MS });
      return true;
    });
  }
}
