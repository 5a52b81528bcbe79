import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import { type Page, pageOf, type PageQuery } from '../../database/page.js';
import type { JournalEvent } from '../../journal/event.js';
import { JobReader } from '../jobs/job.reader.js';
import { DeliveryEntity, type DeliveryStatus, IS, READY } from '../queue/delivery.entity.js';
import { Replica } from '../replicas/replica.js';

export interface Delivery {
  id: number;
  handler: string;
  /** False if no running replica has an after-commit handler of that name. */
  registered: boolean;
  status: DeliveryStatus;
  attempts: number;
  /** Null when it is failed or held, or waits behind an earlier delivery. */
  nextAttemptAt: string | null;
  lastError: string | null;
  createdAt: string;
  event: JournalEvent;
}

export interface Backlog extends Pick<Delivery, 'handler' | 'status'> {
  count: number;
  /** How many of those are from a backfill of records, and how many from a replay of leavers. */
  backfill: number;
  replay: number;
  oldestCreatedAt: string;
}

export interface DeliveryFilter extends PageQuery {
  status?: DeliveryStatus;
  handler?: string;
}

/** The open deliveries, as an operator sees them. */
@Injectable()
export class DeliveryReader {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobReader,
    private readonly replica: Replica,
  ) {}

  async list(filter: DeliveryFilter): Promise<Page<Delivery>> {
    const query = this.database.reader.createQueryBuilder(DeliveryEntity, 'delivery');
    if (filter.status) query.andWhere({ status: filter.status });
    if (filter.handler !== undefined) query.andWhere({ handler: filter.handler });
    const page = await pageOf(
      query,
      { column: 'delivery.id', keyOf: ({ id }) => id, keyType: 'number' },
      filter,
    );
    const present = await this.replica.presentHandlers();
    const items = (await this.jobs.read(page.items)).flatMap(({ delivery, event }) => {
      // Without one, it has ended and been pruned since the page was read.
      if (!event) return [];
      const { id, handler, status, attempts, lastError, createdAt, dueAt } = delivery;
      const nextAttemptAt =
        dueAt === null ? null : new Date(dueAt > READY.offered ? dueAt : Date.now()).toISOString();
      const registered = present.has(handler);
      return {
        id,
        handler,
        status,
        attempts,
        lastError,
        createdAt,
        registered,
        nextAttemptAt,
        event,
      };
    });
    return { ...page, items };
  }

  /** One entry for each handler and status that has deliveries. */
  backlog(): Promise<Backlog[]> {
    return this.database.reader.query<Backlog[]>(
      `SELECT handler, status, CAST(COUNT(*) AS INTEGER) AS count, MIN(created_at) AS "oldestCreatedAt",
         CAST(COUNT(*) FILTER (WHERE ${IS.backfill}) AS INTEGER) AS backfill,
         CAST(COUNT(*) FILTER (WHERE ${IS.replay}) AS INTEGER) AS replay
       FROM oneaccess_deliveries GROUP BY handler, status`,
    );
  }
}
