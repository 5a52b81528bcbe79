import { setTimeout as sleep } from 'node:timers/promises';
import { BackgroundLoop } from '../../../platform/common/background-loop.js';
import { messageOf } from '../../../platform/common/errors.js';
import { TargetBackoff } from '../../handlers/forward.handler.js';
import type { DirectoryReader } from '../../handlers/handler.interface.js';
import type { Handler } from '../../handlers/handler.js';
import type { Job } from '../jobs/job.reader.js';
import type { DeliveryEntity } from '../queue/delivery.entity.js';
import type { DeliveryStore, Result } from '../queue/delivery.store.js';
import { saveHandler } from '../queue/handler.entity.js';
import type { Progress } from '../queue/transitions.js';
import { afterDeaths, afterFailure, afterPause } from './attempt.js';
import { Backoff, type Turn } from './backoff.js';
import { ClockWatch } from './clock-watch.js';
import type { CrashWatch } from './crash-watch.js';
import type { HandlerQueue } from './handler.queue.js';
import { PartialFailure, type Performer } from './performer.js';

/** Finds retries that have come due, and events that another replica committed. */
const POLL_MS = 250;
const OUTAGE_PAUSE_MS = 1000;

/** A handler that returns at once gets this many deliveries from one read. */
const MAX_READ = 100;

/** What was read is dropped after this long, since another replica may have skipped or paused it. */
const FRESH_MS = 5;

/** Bounds how many calls a crash can repeat, while the database is slow to record their ends. */
const MAX_STARTED = 300;

/** Works through one after-commit handler's deliveries, for as long as its lease is held. */
export class DeliveryWorker {
  /** The replica that the lease should go to. Once there is one, this worker starts nothing. */
  successor: string | undefined;

  private readonly loop = new BackgroundLoop(() => this.step());
  /** The calls that have not returned. Each takes one of the backoff's places. */
  private readonly running = new Set<AbortController>();
  /** The deliveries whose ends are not yet recorded, each with the promise of that. */
  private readonly started = new Map<DeliveryEntity, Promise<void>>();
  /** The last read: its jobs, how many of them have started, and until when the others may. */
  private read = { jobs: [] as Job[], used: 0, freshUntil: 0 };
  private readonly clock: ClockWatch;
  private readonly backoff: Backoff;
  private isAbandoned = false;

  constructor(
    private readonly handler: Handler,
    private readonly store: DeliveryStore,
    private readonly queue: HandlerQueue,
    private readonly performer: Performer,
    private readonly directory: DirectoryReader,
    private readonly retrySchedule: readonly number[],
    private readonly watch: CrashWatch,
  ) {
    this.clock = new ClockWatch(handler.name, store, retrySchedule);
    this.backoff = new Backoff(handler, store, retrySchedule);
    this.loop.start();
  }

  /** Something was committed, so what was read may be out of date. */
  wake(): void {
    this.read.freshUntil = 0;
    this.loop.wake();
  }

  /** Starts nothing more, and resolves when what was started has been recorded. */
  async finish(): Promise<void> {
    await this.loop.stop();
    await Promise.all(this.started.values());
  }

  /** Gives up what is running. It counts as no attempt, and runs again under the next lease. */
  abandon(): Promise<void> {
    this.isAbandoned = true;
    for (const call of this.running) call.abort(new Error('The delivery was interrupted'));
    return this.finish();
  }

  /** Starts one delivery, if there is a place for it. The end of a call wakes the loop. */
  private async step(): Promise<number> {
    const isFull = this.running.size >= this.backoff.places || this.started.size >= MAX_STARTED;
    if (isFull || this.successor) return POLL_MS;
    try {
      await this.clock.check();
      await this.backoff.tryEarly();
      const job = await this.nextJob();
      if (!job || this.loop.stopped) return Math.min(this.backoff.msLeft ?? POLL_MS, POLL_MS);
      this.started.set(job.delivery, this.deliver(job));
      return 0;
    } catch (error) {
      this.handler.logger.warn({ message: 'Cannot read deliveries', cause: messageOf(error) });
      return OUTAGE_PAUSE_MS;
    }
  }

  private async nextJob(): Promise<Job | undefined> {
    const { jobs, used, freshUntil } = this.read;
    // Events are coming one at a time. A read before this one's end is recorded would find nothing.
    const isLone = jobs.length === 1 && this.handler.concurrency === 1;
    if (isLone && this.started.size > 0) return undefined;
    if (used >= jobs.length || performance.now() > freshUntil) {
      // A handler that left jobs unused is slow, and many would be read for nothing.
      const limit = used < jobs.length ? used + this.handler.concurrency : MAX_READ;
      const started = [...this.started.keys()];
      const next = await this.queue.next({
        started,
        limit: Math.min(limit, MAX_READ),
        now: Date.now(),
        isNewest: this.backoff.prefersNewest,
      });
      if (next.isIdle && started.length === 0) this.watch.standDown();
      this.successor = next.successor;
      this.read = { jobs: next.jobs, used: 0, freshUntil: performance.now() + FRESH_MS };
    }
    return this.read.jobs[this.read.used++];
  }

  private async deliver(job: Job): Promise<void> {
    const call = new AbortController();
    const freePlace = (): void => {
      if (this.running.delete(call)) this.loop.wake();
    };
    this.running.add(call);
    await this.watch.inTurn(job.delivery, async () => {
      await this.record(job.delivery, await this.attempt(job, call, freePlace).finally(freePlace));
    });
    this.started.delete(job.delivery);
    this.loop.wake();
  }

  /** Calls the handler, unless there is a reason not to. */
  private async attempt(
    { delivery, event, verdict }: Job,
    controller: AbortController,
    onReturn: () => void,
  ): Promise<Result> {
    const { handler, watch, backoff, directory } = this;
    const { attempts, deaths } = delivery;
    if (verdict) return verdict;
    if (watch.isCulprit(delivery)) return { progress: afterDeaths(handler, delivery) };
    if (watch.watches(delivery)) await this.record(delivery, { progress: { deaths: deaths + 1 } });
    const turn = backoff.begin(delivery);
    try {
      if (!event) throw new Error('The event is missing from the journal');
      const [{ signal }, { logger }] = [controller, handler];
      const context = { attempt: attempts + 1, signal, logger, directory };
      const call = { context, controller, onReturn };
      const result = await this.performer.perform(handler, { delivery, event }, call);
      if (result.outcome) await backoff.afterSuccess(turn);
      return result;
    } catch (thrown) {
      return { progress: await this.afterThrow(delivery, turn, thrown) };
    }
  }

  private async afterThrow(
    delivery: DeliveryEntity,
    turn: Turn,
    thrown: unknown,
  ): Promise<Partial<Progress>> {
    const { handler } = this;
    if (this.isAbandoned) {
      handler.logger.warn({ message: 'Delivery interrupted', delivery: delivery.id });
      return { deaths: delivery.deaths };
    }
    const answer = thrown instanceof TargetBackoff ? thrown : undefined;
    if (answer && answer.waitMs === undefined) {
      await this.store
        .write((transaction) => saveHandler(transaction, handler.name, { pausedBy: answer.coded }))
        // In an outage the next attempt will hear the same from the target.
        .catch(() => undefined);
      return afterPause(handler, delivery, answer);
    }
    if (!(thrown instanceof PartialFailure)) await this.backoff.afterFailure(turn, answer?.waitMs);
    // Another delivery may be next now.
    this.wake();
    const progress = afterFailure(handler, delivery, thrown, this.retrySchedule);
    return { ...progress, dueAt: progress.dueAt && (turn.dueAt ?? progress.dueAt) };
  }

  /** Keeps trying through an outage, or the handler would be called again and again meanwhile. */
  private async record(delivery: DeliveryEntity, result: Result): Promise<void> {
    for (;;) {
      try {
        await this.store.record(delivery, result);
        return;
      } catch (error) {
        this.handler.logger.warn({ message: 'Cannot record a delivery', cause: messageOf(error) });
        if (this.isAbandoned) return;
        await sleep(OUTAGE_PAUSE_MS);
      }
    }
  }
}
