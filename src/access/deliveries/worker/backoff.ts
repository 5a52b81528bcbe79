import { hasElapsed } from '../../../platform/common/time.js';
import type { Transaction } from '../../../platform/database/transaction.js';
import type { Handler } from '../../handlers/handler.js';
import type { DeliveryEntity } from '../queue/delivery.entity.js';
import type { DeliveryStore } from '../queue/delivery.store.js';
import { backOffUntil } from '../queue/handler.entity.js';
import { hurryRetries } from '../queue/hurry.js';
import { byId, makeReady } from '../queue/transitions.js';

/** So many failures in a row speak of the system, and not of the records. */
const SEVERAL = 5;

const WAIT = { firstMs: 250, growth: 1.5, longestMs: 30_000 };

/** A retry that fails may be of a record that always does, so it holds the others up only briefly. */
const LONGEST_WAIT_AFTER_RETRY_MS = 1000;

const EARLY_TRY = { soonestMs: 1000, latestMs: 60_000 };

/** A call that fails only after so long has hung, and has held up the others as a wait does. */
const HUNG_MS = 5000;

/** What the backoff needs to know of a call when that ends. */
export interface Turn {
  beganAt: number;
  isUntried: boolean;
  /** How many waits there had been when it began. */
  waits: number;
  /** Of an early try: when the delivery's own retry is due, which the try does not move. */
  dueAt?: number;
}

/**
 * Slows a handler down as a whole while its system fails, and finds out when that is back. Each
 * replica has its own, and only the end of a wait is stored.
 */
export class Backoff {
  /** How many calls may run at once: one after a wait, and one more for each success. */
  places: number;
  /** While it waits or calls hang, the oldest and the newest take turns, so that no run of bad records keeps the rest out. */
  prefersNewest = false;

  private inARow = { failures: 0, ofUntried: 0, isSlowed: false };
  private waits = 0;
  private waitsUntil = 0;
  private nextTry = { since: Date.now(), afterMs: EARLY_TRY.latestMs };
  private lastTry: { id: number; dueAt?: number } = { id: 0 };

  constructor(
    private readonly handler: Handler,
    private readonly store: DeliveryStore,
    private readonly retrySchedule: readonly number[],
  ) {
    this.places = handler.concurrency;
  }

  /** Undefined if it is not waiting. */
  get msLeft(): number | undefined {
    const left = this.waitsUntil - Date.now();
    return left > 0 ? left : undefined;
  }

  /** Now and then, makes due the most urgent delivery that waits for a retry, which may be hours away. */
  async tryEarly(): Promise<void> {
    const { since, afterMs } = this.nextTry;
    if (this.msLeft || !hasElapsed(afterMs, since)) return;
    this.planTry(Math.min(afterMs * 2, EARLY_TRY.latestMs));
    const delivery = await this.store.nextToTryEarly(this.handler.name, this.lastTry.id);
    if (!delivery?.dueAt) return;
    this.lastTry = { id: delivery.id, dueAt: delivery.dueAt };
    await this.store.write((transaction) => makeReady(transaction, byId([delivery])));
  }

  begin({ id, attempts }: DeliveryEntity): Turn {
    const turn = { beganAt: Date.now(), isUntried: attempts === 0, waits: this.waits };
    if (id !== this.lastTry.id) return turn;
    const { dueAt } = this.lastTry;
    this.lastTry = { id };
    return { ...turn, dueAt };
  }

  async afterSuccess({ dueAt }: Turn): Promise<void> {
    // Otherwise the failures may all be their records' own, and bringing them forward would never end.
    const isBack = dueAt !== undefined || this.inARow.ofUntried >= SEVERAL;
    if (isBack || this.inARow.isSlowed) this.planTry(EARLY_TRY.soonestMs);
    this.inARow = { failures: 0, ofUntried: 0, isSlowed: false };
    this.places = Math.min(this.places + 1, this.handler.concurrency);
    this.prefersNewest = false;
    this.waitsUntil = 0;
    if (isBack) await this.save(hurryRetries);
  }

  /** @param askedMs How long the system has asked to be left alone. */
  async afterFailure(turn: Turn, askedMs = 0): Promise<void> {
    const waitMs = Math.max(this.countFailure(turn), askedMs);
    if (turn.dueAt !== undefined) this.planTry(this.nextTry.afterMs);
    if (waitMs > 0 || hasElapsed(HUNG_MS, turn.beganAt)) this.prefersNewest = !this.prefersNewest;
    if (waitMs === 0) return;
    if (!this.inARow.isSlowed) this.planTry(EARLY_TRY.soonestMs);
    this.inARow.isSlowed = true;
    this.places = 1;
    this.waits += 1;
    const until = Date.now() + waitMs;
    this.waitsUntil = until;
    await this.save((transaction, name) => backOffUntil(transaction, name, until));
  }

  /** Returns how long to wait. Calls that were running side by side count as one, and early tries as none. */
  private countFailure({ isUntried, waits, dueAt }: Turn): number {
    if (waits !== this.waits || dueAt !== undefined) return 0;
    const { inARow } = this;
    inARow.failures += 1;
    if (isUntried) inARow.ofUntried += 1;
    const waitMs = Math.max(
      Math.min(waitAfter(inARow.failures), LONGEST_WAIT_AFTER_RETRY_MS),
      isUntried ? waitAfter(inARow.ofUntried) : 0,
    );
    // Whoever sets a short schedule wants to hear of a failure soon.
    return Math.min(
      waitMs,
      this.retrySchedule.reduce((sum, wait) => sum + wait, 0),
    );
  }

  private planTry(afterMs: number): void {
    this.nextTry = { since: Date.now(), afterMs };
  }

  private async save(
    work: (transaction: Transaction, handler: string) => Promise<void>,
  ): Promise<void> {
    // If the database is down too, the next call will come to the same.
    await this.store
      .write((transaction) => work(transaction, this.handler.name))
      .catch(() => undefined);
  }
}

function waitAfter(failures: number): number {
  if (failures < SEVERAL) return 0;
  return Math.min(Math.round(WAIT.firstMs * WAIT.growth ** (failures - SEVERAL)), WAIT.longestMs);
}
