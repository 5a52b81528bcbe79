import type { Database } from '../../../platform/database/database.js';
import type { Handler } from '../../handlers/handler.js';
import { selects } from '../../handlers/selection.js';
import type { BackfillService } from '../backfill/backfill.service.js';
import type { Job, JobReader } from '../jobs/job.reader.js';
import { addVerdicts } from '../jobs/verdicts.js';
import type { DeliveryEntity, Tier } from '../queue/delivery.entity.js';
import type { DeliveryStore, DueFilter } from '../queue/delivery.store.js';
import { storedHandler } from '../queue/handler.entity.js';
import { overlap } from '../queue/order.js';
import { storedRun } from '../queue/run.entity.js';
import { byId, setWaiting } from '../queue/transitions.js';
import { announcements } from '../replicas/replica.js';

export interface Next {
  /** What may start, in this order. */
  jobs: Job[];
  /** Whether nothing is due, although the handler is not paused. */
  isIdle?: boolean;
  /** The replica that must take over, since only its code selects the next event. */
  successor?: string;
}

/** Finds what one handler should do next: its live events, and else what it has been offered. */
export class HandlerQueue {
  constructor(
    private readonly handler: Handler,
    private readonly database: Database,
    private readonly store: DeliveryStore,
    private readonly jobs: JobReader,
    private readonly backfill: BackfillService,
  ) {}

  /** Where it can only tidy the queue it finds no jobs, and its commit wakes the worker to ask again. */
  async next(filter: DueFilter): Promise<Next> {
    const { started } = filter;
    const { name } = this.handler;
    const live = await this.store.due(name, 'live', filter);
    if (live.length > 0) return this.selected(await this.jobsOf('live', live, started), started);

    const state = await storedHandler(this.database.reader, name);
    if (state?.pausedBy || (state?.backoffUntil ?? 0) > filter.now) return { jobs: [] };
    const offered = await this.store.due(name, 'offered', filter);
    if (offered.length > 0) {
      const jobs = await this.jobsOf('offered', offered, started);
      // They may show a change that came after the order was read, such as the delete of a
      // username's new holder. That change has to reach the handler first, so read the order again.
      const dueNow = await this.store.due(name, 'offered', filter);
      const free = new Set(dueNow.filter(({ waitsFor }) => waitsFor === null).map(({ id }) => id));
      const ready = jobs.filter(({ delivery }) => free.has(delivery.id));
      return this.selected(ready, started);
    }
    if (filter.isNewest) return this.next({ ...filter, isNewest: false });
    const run = await storedRun(this.database.reader, name, 'backfill');
    const hasQueued = run?.position != null && (await this.backfill.queueUsers(name));
    return { jobs: [], isIdle: !hasQueued };
  }

  /** For those of the due deliveries that the rule of order lets start now. */
  private async jobsOf(
    tier: Tier,
    due: DeliveryEntity[],
    started: readonly DeliveryEntity[],
  ): Promise<Job[]> {
    const ready: DeliveryEntity[] = [];
    const isSerial = this.handler.concurrency === 1;
    for (const delivery of due) {
      const overlaps = (other: DeliveryEntity): boolean => overlap(delivery, other);
      const mustWait = delivery.waitsFor !== null || started.some(overlaps) || ready.some(overlaps);
      if (!mustWait) ready.push(delivery);
      // What it waits for may be about to end, and then nothing needs to overtake it.
      else if (ready.length > 0 || (isSerial && started.length > 0)) break;
      else if (delivery.waitsFor !== null) {
        const blocked = byId(due.filter(({ waitsFor }) => waitsFor !== null));
        await this.store.write((transaction) => setWaiting(transaction, blocked, tier));
        break;
      }
    }
    const jobs = await this.jobs.read(ready);
    await addVerdicts(this.database.reader, jobs, this.handler.keepsAccounts);
    return jobs;
  }

  /** Code is never called with an event outside its own `on`, which may differ between releases. */
  private async selected(jobs: Job[], started: readonly DeliveryEntity[]): Promise<Next> {
    const { name, on } = this.handler;
    const others = jobs.filter(({ event, verdict }) => event && !verdict && !selects(on, event));
    if (others.length === 0) return { jobs };
    const replicas = await announcements(this.database.reader, this.database.dialect);
    for (const job of others) {
      const { event } = job;
      const successor = replicas.find(
        (one) => one.isRunning && one.name === name && event && selects(one.on, event),
      )?.owner;
      if (!successor) job.verdict = { outcome: 'leftOut', leftOut: 'notSelected' };
      else if (job === jobs[0] && started.length === 0) return { jobs: [], successor };
      else return { jobs: jobs.slice(0, jobs.indexOf(job)) };
    }
    return { jobs };
  }
}
