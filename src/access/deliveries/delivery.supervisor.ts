import { Injectable, Logger } from '@nestjs/common';
import { BackgroundLoop } from '../../platform/common/background-loop.js';
import { messageOf } from '../../platform/common/errors.js';
import { shellWord } from '../../platform/common/text.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { DirectoryService } from '../../records/directory/directory.service.js';
import type { Handler } from '../handlers/handler.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';
import { BackfillService } from './backfill/backfill.service.js';
import { HandlerReader } from './control/handler.reader.js';
import { JobReader } from './jobs/job.reader.js';
import { DeliveryStore } from './queue/delivery.store.js';
import { lastingHandlers } from './queue/handler.entity.js';
import { type Lease, LEASE_MS, Replica } from './replicas/replica.js';
import { CrashWatch } from './worker/crash-watch.js';
import { DeliveryWorker } from './worker/delivery.worker.js';
import { HandlerQueue } from './worker/handler.queue.js';
import { Performer } from './worker/performer.js';

const RENEWAL_MS = 2000;
/** Work stops this long before a lease could pass to another process. */
const SAFETY_MS = 1000;
/** How long shutdown waits for running handlers. */
const GRACE_MS = 3000;

/** Keeps a worker running for each after-commit handler whose lease this process holds. */
@Injectable()
export class DeliverySupervisor {
  private readonly logger = new Logger('Deliveries');
  private readonly loop = new BackgroundLoop(() => this.renew());
  private readonly workers = new Map<string, DeliveryWorker>();
  private expiry: NodeJS.Timeout | undefined;

  constructor(
    private readonly database: Database,
    private readonly registry: HandlerRegistry,
    private readonly store: DeliveryStore,
    private readonly replica: Replica,
    private readonly handlers: HandlerReader,
    private readonly jobs: JobReader,
    private readonly backfill: BackfillService,
    private readonly performer: Performer,
    private readonly directory: DirectoryService,
    private readonly settings: Settings,
  ) {
    store.commits.subscribe(() => this.workers.forEach((worker) => worker.wake()));
  }

  async start(): Promise<void> {
    const known = await lastingHandlers(this.database.reader);
    // Awaited, so that our handlers are owed every event from the moment that we count as started.
    await this.renew();
    this.loop.start();
    await this.warnOfMissingHandlers();
    for (const handler of this.registry.inPhase('after-commit')) {
      if (!known.some(({ name }) => name === handler.name)) await this.suggestBackfill(handler);
    }
  }

  async stop(): Promise<void> {
    const impatience = setTimeout(() => void this.abandon(), GRACE_MS);
    await this.loop.stop();
    const workers = [...this.workers.values()];
    await Promise.all(workers.map((worker) => worker.finish()));
    clearTimeout(impatience);
    clearTimeout(this.expiry);
    if (this.registry.inPhase('after-commit').length === 0) return;
    // If this fails the leases simply run out.
    await this.replica.leave().catch(() => undefined);
  }

  private async warnOfMissingHandlers(): Promise<void> {
    for (const { name, registered, pending, failed, held } of await this.handlers.list()) {
      if (registered) continue;
      const message = `No replica has this handler, and its deliveries are kept. Deploy it again, or run: oneaccess-receiver retire ${shellWord(name)}`;
      this.logger.warn({ message, handler: name, count: pending + failed + held });
    }
  }

  private async suggestBackfill(handler: Handler): Promise<void> {
    const { name, logger } = handler;
    if (!(await this.backfill.hasRecordsFor(handler))) return;
    logger.warn(
      `This handler gets events from now on. If it lacks the records that exist, run: oneaccess-receiver backfill ${shellWord(name)}`,
    );
  }

  private startWorker(handler: Handler, { isInherited }: Lease): DeliveryWorker {
    const { database, store, jobs, backfill, settings } = this;
    const queue = new HandlerQueue(handler, database, store, jobs, backfill);
    return new DeliveryWorker(
      handler,
      store,
      queue,
      this.performer,
      this.directory,
      settings.retrySchedule,
      new CrashWatch(isInherited),
    );
  }

  private async renew(): Promise<number> {
    const handlers = this.registry.inPhase('after-commit');
    const askedAt = performance.now();
    try {
      for (const [name, { successor }] of this.workers) {
        if (!successor) continue;
        await this.abandon([name]);
        await this.replica.handOver(name, successor);
      }
      const held = await this.replica.claim(handlers);
      clearTimeout(this.expiry);
      const left = LEASE_MS - SAFETY_MS - (performance.now() - askedAt);
      this.expiry = setTimeout(() => void this.abandon(), Math.max(left, 0)).unref();
      await this.abandon([...this.workers.keys()].filter((name) => !held.has(name)));
      for (const handler of handlers) {
        const lease = held.get(handler.name);
        if (!lease || this.workers.has(handler.name) || this.loop.stopped) continue;
        this.workers.set(handler.name, this.startWorker(handler, lease));
      }
    } catch (error) {
      this.logger.warn({ message: "Cannot renew the handlers' leases", cause: messageOf(error) });
    }
    return RENEWAL_MS;
  }

  private async abandon(names = [...this.workers.keys()]): Promise<void> {
    await Promise.all(
      names.map(async (name) => {
        const worker = this.workers.get(name);
        await worker?.abandon();
        // Only now may another take its place: its last write could still have been under way.
        if (this.workers.get(name) === worker) this.workers.delete(name);
      }),
    );
  }
}
