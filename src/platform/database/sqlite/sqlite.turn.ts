import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { giveToOwner } from './sqlite.files.js';

/** Less than a write waits for the lock, so the claim of a killed process costs no callback. */
const CLAIM_MS = 3000;

/** After waiting this long a process asks the others to let it in, and they heed that for as long. */
const PATIENCE_MS = 100;

/** The file holds three times: until when the turn is claimed, is asked for, and may take long. */
const [CLAIMED, ASKED_FOR, LONG] = [0, 1, 2];

/**
 * A second write lock among our own processes: the file `-turn` says until when one of them writes.
 * A handler can drop SQLite's lock in the middle of a transaction (see `LockKeeper`), and a command
 * that was waiting for it would then write over our commit.
 *
 * Two processes may both find the turn free, so it is taken only under SQLite's lock.
 */
export class WriteTurn {
  isHeld = false;
  /** Set for a job that may outlast the wait for the lock, so that the others do not give up. */
  isLong = false;
  /** Whether such a job had the turn lately, as of the last `isFree`. */
  wasLongLately = false;
  private readonly file: number;
  private waitingSince: number | undefined;

  constructor(path: string) {
    this.file = openSync(`${path}-turn`, constants.O_RDWR | constants.O_CREAT, 0o600);
    giveToOwner(`${path}-turn`, path);
  }

  /** Whether to try for SQLite's lock now. */
  isFree(): boolean {
    const [isClaimed, isAskedFor, isLong = false] = this.read();
    this.wasLongLately = isLong;
    const now = Date.now();
    const hasWaitedEnough = now - (this.waitingSince ?? now) > PATIENCE_MS;
    // Under load the gap between two commits is too short for a waiting process to hit.
    if (!isClaimed && (!isAskedFor || hasWaitedEnough)) return true;
    this.waitingSince ??= now;
    // It stands until the turn is next taken, since a busy process may be slow to ask again.
    if (hasWaitedEnough) this.write(ASKED_FOR, now + CLAIM_MS);
    return false;
  }

  /** Returns false if another process has taken it meanwhile. */
  take(): boolean {
    const [isClaimed, isAskedFor] = this.read();
    this.isHeld = !isClaimed;
    this.renew();
    if (isClaimed) return false;
    this.waitingSince = undefined;
    if (isAskedFor) this.write(ASKED_FOR, 0);
    return true;
  }

  renew(): void {
    if (this.isHeld) this.write(CLAIMED, Date.now() + CLAIM_MS);
    if (this.isLong) this.write(LONG, Date.now() + CLAIM_MS);
  }

  release(): void {
    if (this.isHeld) this.write(CLAIMED, 0);
    this.isHeld = false;
  }

  close(): void {
    closeSync(this.file);
  }

  /** Whether each of the times is yet to come. */
  private read(): boolean[] {
    const times = new Float64Array(3);
    readSync(this.file, times, { position: 0 });
    // Only now, or a claim made in between would seem to come from before the clock was set back.
    const now = Date.now();
    return [...times].map((time) => time > now && time <= now + CLAIM_MS);
  }

  private write(place: number, time: number): void {
    const bytes = Float64Array.of(time);
    try {
      writeSync(this.file, bytes, 0, bytes.byteLength, place * bytes.byteLength);
    } catch {
      // On a full disk SQLite's own lock still holds, and its own error says more.
    }
  }
}
