import type { Database } from '../database/database.js';
import type { TargetBackoff } from '../handlers/forward.handler.js';
import { selects } from '../handlers/selection.js';
import type { JournalEvent } from '../journal/event.js';
import type { JournalReader } from '../journal/journal.reader.js';
import type { BackfillService } from './backfill.service.js';
import { BACKFILL, type DeliveryEntity } from './delivery.entity.js';
import type { DeliveryStore } from './delivery.store.js';
import { HandlerStateEntity, saveState } from './handler-state.entity.js';
import type { Subscription } from './subscriptions.js';

/** How long what was read is trusted, since another replica's commit brings no news. */
const FRESH_MS = 20;

export interface Job {
  delivery: DeliveryEntity;
  event: JournalEvent | undefined;
}

/** What one handler should do next: nothing while it is paused, else live events, else its backfill. */
export class HandlerQueue {
  private readAt = -Infinity;
  private backingOff: Promise<void> | undefined;

  constructor(
    private readonly handler: Subscription,
    private readonly database: Database,
    private readonly store: DeliveryStore,
    private readonly journal: JournalReader,
    private readonly backfill: BackfillService,
  ) {}

  /** Something was committed, so what was read may be out of date. */
  expire(): void {
    this.readAt = -Infinity;
  }

  /** Undefined while the handler is paused or held. */
  async next(busyLanes: readonly string[]): Promise<Job[] | undefined> {
    const state = await this.readState();
    if (isHalted(state)) return undefined;
    const { name, on } = this.handler;
    const live = await this.store.due(name, busyLanes, 'live');
    if (live.length > 0) {
      const events = await this.journal.bySequence(live.map(({ sequence }) => sequence));
      return live.map((delivery) => ({ delivery, event: events.get(delivery.sequence) }));
    }
    if (!state?.backfillAt) return [];

    const due = await this.store.due(name, busyLanes, 'backfill');
    if (due.length === 0) {
      const hasMore =
        state.backfillPosition !== null && (await this.backfill.queueUsers(this.handler));
      return hasMore ? this.next(busyLanes) : [];
    }
    const events = await this.backfill.eventsOf(due);
    const jobs = (await this.backfill.withoutOpenEvents(name, due)).map((delivery) => ({
      delivery,
      event: events.get(delivery.id),
    }));
    // Deleted or disabled since they were queued.
    const lapsed = jobs.filter(({ event }) => !event || !selects(on, event));
    if (jobs.length > 0 && lapsed.length === 0) return jobs;
    await Promise.all(lapsed.map(({ delivery }) => this.store.record({ delivery })));
    return this.next(busyLanes);
  }

  /** Whether a job that has waited its turn in a page may still start. */
  async stillAllows({ delivery }: Job): Promise<boolean> {
    if (performance.now() - this.readAt < FRESH_MS) return true;
    return delivery.sequence !== BACKFILL && !isHalted(await this.readState());
  }

  async backOff({ message, holdMs }: TargetBackoff): Promise<void> {
    const changes =
      holdMs === undefined ? { pausedReason: message } : { heldUntil: Date.now() + holdMs };
    this.expire();
    // In an outage the next attempt will hear the same from the target.
    this.backingOff = this.database
      .write((transaction) => saveState(transaction, this.handler.name, changes))
      .catch(() => undefined);
    await this.backingOff;
  }

  private async readState(): Promise<HandlerStateEntity | undefined> {
    await this.backingOff;
    this.readAt = performance.now();
    const { manager } = this.database.reader;
    return (await manager.findBy(HandlerStateEntity, { id: this.handler.name }))[0];
  }
}

function isHalted(state: HandlerStateEntity | undefined): boolean {
  return Boolean(state?.pausedReason) || (state?.heldUntil ?? 0) > Date.now();
}
