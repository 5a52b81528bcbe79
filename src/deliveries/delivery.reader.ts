import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { pageOf, type Page, type PageQuery } from '../database/page.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';
import type { JournalEvent } from '../journal/event.js';
import { JournalReader } from '../journal/journal.reader.js';
import { BackfillService } from './backfill.service.js';
import { BACKFILL, DeliveryEntity, type DeliveryStatus } from './delivery.entity.js';
import { announcements, type Subscription } from './subscriptions.js';

export interface Delivery {
  id: number;
  handler: string;
  /** False if no running replica has an after-commit handler of that name. */
  registered: boolean;
  status: DeliveryStatus;
  attempts: number;
  /** Null when it is failed, or waits behind an earlier delivery for the same record. */
  nextAttemptAt: string | null;
  lastError: string | null;
  createdAt: string;
  event: JournalEvent;
}

export interface Backlog extends Pick<Delivery, 'handler' | 'registered' | 'status'> {
  count: number;
  /** How many of those are a backfill's. */
  backfill: number;
  oldestCreatedAt: string;
}

/** The open deliveries, as an operator sees them. */
@Injectable()
export class DeliveryReader {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
    private readonly registry: HandlerRegistry,
    private readonly backfill: BackfillService,
  ) {}

  async list(filter: PageQuery & { status?: DeliveryStatus }): Promise<Page<Delivery>> {
    const query = this.database.reader.createQueryBuilder(DeliveryEntity, 'delivery');
    if (filter.status) query.where('delivery.status = :status', { status: filter.status });
    const page = await pageOf(
      query,
      { column: 'delivery.id', keyOf: ({ id }) => id, keyType: 'number' },
      filter,
    );
    const events = await this.journal.bySequence(page.items.map(({ sequence }) => sequence));
    const madeUp = await this.backfill.eventsOf(
      page.items.filter(({ sequence }) => sequence === BACKFILL),
    );
    const registered = await this.registered();
    const items = page.items.flatMap((row) => {
      const { id, handler, status, attempts, lastError, createdAt, dueAt } = row;
      const delivery = { id, handler, status, attempts, lastError, createdAt };
      const event = events.get(row.sequence) ?? madeUp.get(id);
      // Without one, it has finished and been pruned, or is the backfill of a deleted record.
      if (!event) return [];
      const nextAttemptAt = dueAt === null ? null : new Date(dueAt || Date.now()).toISOString();
      return { ...delivery, registered: registered.has(handler), nextAttemptAt, event };
    });
    return { ...page, items };
  }

  /** One entry for each handler and status that has deliveries. */
  async backlog(): Promise<Backlog[]> {
    const rows = await this.database.reader.query<
      {
        handler: string;
        status: DeliveryStatus;
        count: unknown;
        backfill: unknown;
        oldest: string;
      }[]
    >(
      `SELECT handler, status, COUNT(*) AS count, MIN(created_at) AS oldest,
         COUNT(*) FILTER (WHERE sequence = ${BACKFILL}) AS backfill
       FROM oneaccess_deliveries GROUP BY handler, status`,
    );
    const registered = await this.registered();
    return rows.map(({ handler, status, count, backfill, oldest }) => ({
      handler,
      registered: registered.has(handler),
      backfill: Number(backfill),
      status,
      count: Number(count),
      oldestCreatedAt: oldest,
    }));
  }

  /** The after-commit handlers of every replica by name, and with `orLast` of a stopped service. */
  async registered(orLast = false): Promise<Map<string, Subscription>> {
    const announced = await announcements(this.database.reader, this.database.dialect);
    const others = announced.filter(({ isRunning }) => isRunning || orLast);
    const all = [...others, ...this.registry.inPhase('after-commit')];
    return new Map(all.map((handler) => [handler.name, handler]));
  }
}
