import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { pageOf, type Page, type PageQuery } from '../database/page.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';
import type { JournalEvent } from '../journal/event.js';
import { JournalReader } from '../journal/journal.reader.js';
import { DeliveryEntity, type DeliveryStatus } from './delivery.entity.js';

export interface Delivery {
  id: number;
  handler: string;
  /** False if this process has no after-commit handler of that name. */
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
  oldestCreatedAt: string;
}

/** The open deliveries, as an operator sees them. */
@Injectable()
export class DeliveryReader {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
    private readonly registry: HandlerRegistry,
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
    const items = page.items.flatMap((row) => {
      const { id, handler, status, attempts, lastError, createdAt, dueAt } = row;
      const delivery = { id, handler, status, attempts, lastError, createdAt };
      const event = events.get(row.sequence);
      // Without its event, the delivery has finished and been pruned since it was read.
      if (!event) return [];
      const nextAttemptAt = dueAt === null ? null : new Date(dueAt || Date.now()).toISOString();
      return { ...delivery, registered: this.isRegistered(delivery.handler), nextAttemptAt, event };
    });
    return { ...page, items };
  }

  /** One entry for each handler and status that has deliveries. */
  async backlog(): Promise<Backlog[]> {
    const rows = await this.database.reader.query<
      { handler: string; status: DeliveryStatus; count: unknown; oldest: string }[]
    >(
      `SELECT handler, status, COUNT(*) AS count, MIN(created_at) AS oldest
       FROM oneaccess_deliveries GROUP BY handler, status`,
    );
    return rows.map(({ handler, status, count, oldest }) => ({
      handler,
      registered: this.isRegistered(handler),
      status,
      count: Number(count),
      oldestCreatedAt: oldest,
    }));
  }

  private isRegistered(name: string): boolean {
    return this.registry.inPhase('after-commit').some((handler) => handler.name === name);
  }
}
