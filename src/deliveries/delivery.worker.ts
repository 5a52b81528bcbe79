import { setTimeout as sleep } from 'node:timers/promises';
import { BackgroundLoop } from '../common/background-loop.js';
import { messageOf } from '../common/errors.js';
import { TargetBackoff } from '../handlers/forward.handler.js';
import type { AfterCommitContext } from '../handlers/handler.interface.js';
import type { Handler } from '../handlers/handler.js';
import { invoke } from '../handlers/invoke.js';
import type { JournalEvent } from '../journal/event.js';
import { afterDeaths, afterFailure, afterPause } from './attempt.js';
import type { CrashWatch } from './crash-watch.js';
import type { DeliveryEntity } from './delivery.entity.js';
import type { DeliveryStore, Step } from './delivery.store.js';
import type { HandlerQueue, Job } from './handler.queue.js';

/** Finds retries that have come due, and events that another replica committed. */
const POLL_MS = 250;
const OUTAGE_PAUSE_MS = 1000;

/** Works through one after-commit handler's deliveries, for as long as its lease is held. */
export class DeliveryWorker {
  private readonly loop = new BackgroundLoop(() => this.step());
  /** The handler calls under way, each with the promise of its end. */
  private readonly running = new Map<AbortController, Promise<void>>();
  /** By lane, the delivery that is started and not yet recorded. It resolves to its success. */
  private readonly busy = new Map<string, Promise<boolean>>();
  private isAbandoned = false;

  constructor(
    private readonly handler: Handler,
    private readonly store: DeliveryStore,
    private readonly queue: HandlerQueue,
    private readonly retrySchedule: readonly number[],
    private readonly watch: CrashWatch,
  ) {
    this.loop.start();
  }

  wake(): void {
    this.queue.expire();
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
    // Before reading, so that a place goes to what is most urgent when it comes free.
    await this.freePlace();
    try {
      const page = await this.queue.next([...this.busy.keys()]);
      if (page?.length === 0 && this.busy.size === 0) this.watch.standDown();
      if (!page?.length) return POLL_MS;
      await this.startAll(page);
      return 0;
    } catch (error) {
      this.handler.logger.warn({ message: 'Cannot read deliveries', cause: messageOf(error) });
      return OUTAGE_PAUSE_MS;
    }
  }

  private async freePlace(): Promise<void> {
    while (this.running.size >= this.handler.concurrency) await Promise.race(this.running.values());
  }

  private async startAll(page: Job[]): Promise<void> {
    const started = new Map<string, Promise<boolean>>();
    for (const job of page) {
      const { delivery, event } = job;
      // Nothing starts before its lane's last success is on disk, so a crash repeats no older event.
      const earlier = started.get(delivery.lane);
      if (earlier && !(this.isSerial && (await earlier))) continue;
      await this.freePlace();
      if (job !== page[0] && !(await this.queue.stillAllows(job))) return;
      if (this.loop.stopped) return;
      const outcome = this.deliver(delivery, event);
      started.set(delivery.lane, outcome);
      this.busy.set(delivery.lane, outcome);
    }
  }

  private async deliver(delivery: DeliveryEntity, event?: JournalEvent): Promise<boolean> {
    const call = new AbortController();
    let free = (): void => undefined;
    const freed = new Promise<void>((resolve) => (free = resolve));
    this.running.set(
      call,
      freed.then(() => void this.running.delete(call)),
    );
    const isDone = await this.watch.inTurn(delivery, async () => {
      const progress = await this.attempt(delivery, event, call, free).finally(free);
      await this.record({ delivery, progress });
      return !progress;
    });
    this.busy.delete(delivery.lane);
    this.loop.wake();
    return isDone;
  }

  /** @param free Gives the call's place to the next delivery. */
  private async attempt(
    delivery: DeliveryEntity,
    event: JournalEvent | undefined,
    call: AbortController,
    free: () => void,
  ): Promise<Step['progress']> {
    const { handler, watch } = this;
    const { id, attempts, deaths } = delivery;
    if (watch.isCulprit(delivery)) return afterDeaths(handler, delivery);
    if (watch.watches(delivery)) await this.record({ delivery, progress: { deaths: deaths + 1 } });
    try {
      if (!event) throw new Error('The event is missing from the journal');
      const { signal } = call;
      const context: AfterCommitContext = { attempt: attempts + 1, signal, logger: handler.logger };
      await invoke(handler, { ...event }, context, { controller: call, onReturn: free });
      return undefined;
    } catch (thrown) {
      if (thrown instanceof TargetBackoff) {
        await this.queue.backOff(thrown);
        if (thrown.holdMs === undefined) return afterPause(handler, delivery, thrown);
      }
      if (!this.isAbandoned) return afterFailure(handler, delivery, thrown, this.retrySchedule);
      handler.logger.warn({ message: 'Delivery interrupted', delivery: id });
      return { deaths };
    }
  }

  /** Keeps trying through an outage, or the handler would be called again and again meanwhile. */
  private async record(step: Step): Promise<void> {
    for (;;) {
      try {
        await this.store.record(step);
        return;
      } catch (error) {
        this.handler.logger.warn({ message: 'Cannot record a delivery', cause: messageOf(error) });
        if (this.isAbandoned) return;
        await sleep(OUTAGE_PAUSE_MS);
      }
    }
  }
}
