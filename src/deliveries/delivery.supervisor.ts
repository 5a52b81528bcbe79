import { Injectable, Logger } from '@nestjs/common';
import { BackgroundLoop } from '../common/background-loop.js';
import { messageOf } from '../common/errors.js';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import type { Handler } from '../handlers/handler.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';
import { JournalReader } from '../journal/journal.reader.js';
import { BackfillService } from './backfill.service.js';
import { CrashWatch } from './crash-watch.js';
import { DeliveryReader } from './delivery.reader.js';
import { DeliveryStore } from './delivery.store.js';
import { DeliveryWorker } from './delivery.worker.js';
import { addState } from './handler-state.entity.js';
import { HandlerQueue } from './handler.queue.js';
import { LEASE_MS, Leases, type Lease } from './leases.js';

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
  private readonly leases: Leases;
  private expiry: NodeJS.Timeout | undefined;

  constructor(
    private readonly database: Database,
    private readonly registry: HandlerRegistry,
    private readonly store: DeliveryStore,
    private readonly deliveries: DeliveryReader,
    private readonly journal: JournalReader,
    private readonly backfill: BackfillService,
    private readonly settings: Settings,
  ) {
    store.news.subscribe(() => this.workers.forEach((worker) => worker.wake()));
    this.leases = new Leases(database);
  }

  async start(): Promise<void> {
    for (const { handler, status, count, registered } of await this.deliveries.backlog()) {
      if (registered) continue;
      const message = 'Deliveries are kept for a handler that is not registered';
      this.logger.warn({ message, handler, status, count });
    }
    // A read-only database must not stop the start.
    await this.greetNewHandlers().catch(() => undefined);
    // Awaited, so that the other replicas know of our handlers before we count as started.
    await this.renew();
    if (this.registry.inPhase('after-commit').length > 0) this.loop.start();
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
    await this.leases.release().catch(() => undefined);
  }

  private async greetNewHandlers(): Promise<void> {
    for (const handler of this.registry.inPhase('after-commit')) {
      const isNew = await this.database.write((transaction) => addState(transaction, handler.name));
      if (!isNew || !(await this.backfill.hasRecordsFor(handler))) continue;
      const name = /^[\w.-]+$/.test(handler.name)
        ? handler.name
        : `'${handler.name.replaceAll("'", "'\\''")}'`;
      handler.logger.warn(
        `This handler gets events from now on. If it lacks the records that exist, run: oneaccess-receiver backfill ${name}`,
      );
    }
  }

  private startWorker(handler: Handler, { isInherited }: Lease): DeliveryWorker {
    const { database, store, journal, backfill, settings } = this;
    const queue = new HandlerQueue(handler, database, store, journal, backfill);
    return new DeliveryWorker(
      handler,
      store,
      queue,
      settings.retrySchedule,
      new CrashWatch(isInherited),
    );
  }

  private async renew(): Promise<number> {
    const handlers = this.registry.inPhase('after-commit');
    const askedAt = performance.now();
    try {
      const held = await this.leases.claim(handlers);
      clearTimeout(this.expiry);
      const left = LEASE_MS - SAFETY_MS - (performance.now() - askedAt);
      this.expiry = setTimeout(() => void this.abandon(), Math.max(left, 0)).unref();
      await this.abandon([...this.workers.keys()].filter((name) => !held.has(name)));
      for (const handler of handlers) {
        const lease = held.get(handler.name);
        if (!lease || this.workers.has(handler.name)) continue;
        await this.store.requeueHeld(handler.name);
        if (this.loop.stopped) break;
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
