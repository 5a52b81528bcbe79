import { Injectable } from '@nestjs/common';
import { BackgroundLoop } from '../common/background-loop.js';
import { hasElapsed } from '../common/time.js';
import { Database } from './database.js';
import { SharedValue } from './shared-value.js';
import type { Transaction } from './transaction.js';

/** How long a replica that died in a run keeps the others from starting one. */
const CLAIM_MS = 60_000;
/** How often to look, at the least, whether a job is due. */
const LOOK_MS = 2000;

/** A job that runs by the clock, on one replica at a time. */
interface PeriodicJob {
  /** A plain word, under which its last run is kept. */
  id: string;
  /** The milliseconds from the end of one run to the next, as things stand. 0 is never. */
  period(): Promise<number> | number;
  /** It handles its own errors. */
  run(): Promise<unknown>;
}

interface Turn {
  endedAt: number;
  claimedUntil: number;
}

/** Keeps the work that repeats. None of it runs until `start`, which only the service calls. */
@Injectable()
export class Scheduler {
  private readonly shutdown = new AbortController();
  private readonly loops = new Map<BackgroundLoop, number>();

  constructor(private readonly database: Database) {}

  /** Aborted when the service stops. */
  get signal(): AbortSignal {
    return this.shutdown.signal;
  }

  /** @param step Runs on every replica, handles its own errors, and returns how long to pause for. */
  repeat(step: () => Promise<number>, firstAfterMs = 0): void {
    this.loops.set(new BackgroundLoop(step), firstAfterMs);
  }

  periodic(job: PeriodicJob): void {
    // It fails only while the database is down, which is a concern of its own.
    this.repeat(() => this.runIfDue(job).catch(() => LOOK_MS));
  }

  start(): void {
    for (const [loop, firstAfterMs] of this.loops) loop.start(firstAfterMs);
  }

  async stop(): Promise<void> {
    this.shutdown.abort();
    await Promise.all([...this.loops.keys()].map((loop) => loop.stop()));
  }

  private async runIfDue(job: PeriodicJob): Promise<number> {
    const turn = new SharedValue<Turn>(job.id);
    const period = await job.period();
    if (period === 0) return LOOK_MS;
    // Most looks find nothing to do, and need not wait for the write lock to learn that.
    if (isDue(await turn.read(this.database.reader), period) && (await this.claim(turn, period))) {
      const note = (endedAt: number, claimedUntil: number): Promise<void> =>
        this.database
          .write((transaction) => turn.write(transaction, { endedAt, claimedUntil }))
          .catch(() => undefined);
      const renewal = setInterval(() => void note(0, Date.now() + CLAIM_MS), CLAIM_MS / 4);
      await job.run().finally(() => clearInterval(renewal));
      // A run that the shutdown has cut off is still due.
      await note(this.signal.aborted ? 0 : Date.now(), 0);
    }
    return Math.min(period, LOOK_MS);
  }

  private claim(turn: SharedValue<Turn>, period: number): Promise<boolean> {
    return this.database.write(async (transaction) => {
      if (!isDue(await turn.read(transaction), period)) return false;
      await turn.write(transaction, { endedAt: 0, claimedUntil: Date.now() + CLAIM_MS });
      return true;
    });
  }
}

/** So that a job which comes back under this id is due at once. */
export function forgetJob(transaction: Transaction, id: string): Promise<void> {
  return new SharedValue(id).remove(transaction);
}

function isDue(turn: Turn | undefined, period: number): boolean {
  const { endedAt = 0, claimedUntil = 0 } = turn ?? {};
  return hasElapsed(CLAIM_MS, claimedUntil - CLAIM_MS) && hasElapsed(period, endedAt);
}
