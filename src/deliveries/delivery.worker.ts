import { setTimeout as sleep } from 'node:timers/promises';
import { BackgroundLoop } from '../common/background-loop.js';
import { messageOf, stackOf } from '../common/errors.js';
import { excerpt } from '../common/text.js';
import type { AfterCommitContext } from '../handlers/handler.interface.js';
import type { Handler } from '../handlers/handler.js';
import { invoke } from '../handlers/invoke.js';
import type { JournalEvent } from '../journal/event.js';
import type { JournalReader } from '../journal/journal.reader.js';
import type { DeliveryEntity } from './delivery.entity.js';
import type { Attempt, DeliveryStore } from './delivery.store.js';

/** Finds retries that have come due, and events that another replica committed. */
const POLL_MS = 250;
const OUTAGE_PAUSE_MS = 1000;
const JITTER = 0.2;

/** Works through one after-commit handler's deliveries, for as long as its lease is held. */
export class DeliveryWorker {
  private readonly loop = new BackgroundLoop(() => this.step());
  /** The handler calls under way. */
  private readonly running = new Map<AbortController, Promise<unknown>>();
  /** By lane, the delivery that is started and not yet recorded. It resolves to its success. */
  private readonly busy = new Map<string, Promise<boolean>>();
  private isAbandoned = false;

  constructor(
    private readonly handler: Handler,
    private readonly store: DeliveryStore,
    private readonly journal: JournalReader,
    private readonly retrySchedule: readonly number[],
  ) {
    this.loop.start();
  }

  wake(): void {
    this.loop.wake();
  }

  /** Starts nothing more, and resolves when what was started has been recorded. */
  async finish(): Promise<void> {
    await this.loop.stop();
    await Promise.all(this.busy.values());
  }

  /** Gives up what is running. It counts as no attempt, and runs again under the next lease. */
  abandon(): Promise<void> {
    this.isAbandoned = true;
    for (const call of this.running.keys()) call.abort(new Error('The delivery was interrupted'));
    return this.finish();
  }

  private get isSerial(): boolean {
    return this.handler.concurrency === 1;
  }

  private async step(): Promise<number> {
    // Leaving busy lanes out would let later events overtake theirs, so a serial handler waits.
    if (this.isSerial) await Promise.all(this.busy.values());
    try {
      const page = await this.store.due(this.handler.name, [...this.busy.keys()]);
      if (page.length === 0) return POLL_MS;
      await this.startAll(page, await this.journal.bySequence(page.map((row) => row.sequence)));
      return 0;
    } catch (error) {
      this.handler.logger.warn({ message: 'Cannot read deliveries', cause: messageOf(error) });
      return OUTAGE_PAUSE_MS;
    }
  }

  private async startAll(page: DeliveryEntity[], events: Map<number, JournalEvent>): Promise<void> {
    const started = new Map<string, Promise<boolean>>();
    for (const delivery of page) {
      // Nothing starts before its lane's last success is on disk, so a crash repeats no older event.
      const earlier = started.get(delivery.lane);
      if (earlier && !(this.isSerial && (await earlier))) continue;
      while (this.running.size >= this.handler.concurrency)
        await Promise.race(this.running.values());
      if (this.loop.stopped) return;
      const outcome = this.deliver(delivery, events.get(delivery.sequence));
      started.set(delivery.lane, outcome);
      this.busy.set(delivery.lane, outcome);
    }
  }

  private async deliver(delivery: DeliveryEntity, event?: JournalEvent): Promise<boolean> {
    const controller = new AbortController();
    const call = this.attempt(delivery, event, controller).finally(() => {
      this.running.delete(controller);
    });
    this.running.set(controller, call);
    const attempt = await call;
    await this.record(attempt);
    this.busy.delete(delivery.lane);
    this.loop.wake();
    return !attempt.failure;
  }

  private async attempt(
    delivery: DeliveryEntity,
    event: JournalEvent | undefined,
    controller: AbortController,
  ): Promise<Attempt> {
    const { logger } = this.handler;
    const attempt = delivery.attempts + 1;
    try {
      if (!event) throw new Error('The event is missing from the journal');
      const context: AfterCommitContext = { attempt, signal: controller.signal, logger };
      await invoke(this.handler, { ...event }, context, controller);
      return { delivery };
    } catch (thrown) {
      const failure = { error: excerpt(messageOf(thrown), 1000), retryAt: this.retryAt(attempt) };
      const facts = {
        delivery: delivery.id,
        attempt,
        cause: failure.error,
        stack: stackOf(thrown),
      };
      if (this.isAbandoned) logger.warn({ message: 'Delivery interrupted', delivery: delivery.id });
      else if (failure.retryAt !== null)
        logger.warn({ message: 'Delivery will be retried', ...facts });
      else logger.error({ message: 'Delivery failed and waits for an operator', ...facts });
      return { delivery, failure };
    }
  }

  private retryAt(attempt: number): number | null {
    const wait = this.retrySchedule[attempt - 1];
    if (wait === undefined) return null;
    return Date.now() + Math.round(wait * (1 + JITTER * Math.random()));
  }

  /** Keeps trying through an outage, or the handler would be called again and again meanwhile. */
  private async record(attempt: Attempt): Promise<void> {
    while (!this.isAbandoned) {
      try {
        await this.store.record(attempt);
        return;
      } catch (error) {
        this.handler.logger.warn({ message: 'Cannot record a delivery', cause: messageOf(error) });
        await sleep(OUTAGE_PAUSE_MS);
      }
    }
  }
}
