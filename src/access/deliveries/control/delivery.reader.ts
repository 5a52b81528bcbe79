import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { inWords, type Message } from '../../../platform/common/messages/message.js';
import { Database } from '../../../platform/database/database.js';
import { type Page, pageOf, type PageQuery } from '../../../platform/database/page.js';
import type { JournalEvent } from '../../../records/journal/event.js';
import { JobReader } from '../jobs/job.reader.js';
import {
  DELIVERY_STATUSES,
  DeliveryEntity,
  type DeliveryKind,
  type DeliveryStatus,
  IS_FAILING,
  isScheduled,
} from '../queue/delivery.entity.js';
import { HandlerEntity } from '../queue/handler.entity.js';
import { OF_ANY_HANDLER } from '../queue/open-deliveries.js';
import { laneOf } from '../queue/order.js';
import { Replica } from '../replicas/replica.js';

/** What a list can be narrowed to. */
export const STATUS_FILTERS = [...DELIVERY_STATUSES, 'failing'] as const;

export type StatusFilter = (typeof STATUS_FILTERS)[number];

export interface Delivery {
  id: number;
  handler: string;
  /** Why it was made: by an event, which is `live`, or on request. */
  kind: DeliveryKind;
  /** False if no running replica has an after-commit handler of that name. */
  registered: boolean;
  /** Whether its handler is. */
  paused: boolean;
  status: DeliveryStatus;
  /** How many have failed. */
  attempts: number;
  /** Null when it is failed or held, waits behind an earlier delivery, or its handler is paused. */
  nextAttemptAt: string | null;
  lastError: string | null;
  codedLastError: Message | null;
  createdAt: string;
  /** Whether it answers for an entry in the ledger of leavers. */
  leaver: boolean;
  event: JournalEvent;
}

export interface Backlog extends Pick<Delivery, 'handler' | 'status'> {
  count: number;
  /** How many of those are from a backfill of records, and how many from a replay of leavers. */
  backfill: number;
  replay: number;
  oldestCreatedAt: string;
  /** How many have had a failed attempt, and how many of those are a backfill's organizations. */
  attempted: number;
  attemptedOrganizations: number;
  /** Of the newest of those. */
  lastError: Message | null;
}

export interface DeliveryFilter extends PageQuery {
  status?: StatusFilter;
  handler?: string;
  /** Only those about any of these users. */
  userId?: string[];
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
    if (filter.status === 'failing') query.andWhere(IS_FAILING);
    else if (filter.status) query.andWhere({ status: filter.status });
    if (filter.userId) {
      query.andWhere(OF_ANY_HANDLER);
      query.andWhere({ lane: In(filter.userId.map((id) => laneOf('user', id))) });
    }
    if (filter.handler !== undefined) query.andWhere({ handler: filter.handler });
    const page = await pageOf(
      query,
      { column: 'delivery.id', keyOf: ({ id }) => id, keyType: 'number' },
      filter,
    );
    const present = await this.replica.presentHandlers();
    const states = await this.database.reader.manager.find(HandlerEntity);
    const items = (await this.jobs.read(page.items)).flatMap(({ delivery, event }) => {
      // Without one, it has ended and been pruned since the page was read.
      if (!event) return [];
      const { id, handler, kind, status, attempts, lastError, createdAt } = delivery;
      const state = states.find((other) => other.id === handler);
      return {
        id,
        handler,
        kind,
        status,
        attempts,
        lastError: lastError && inWords(lastError),
        codedLastError: lastError,
        createdAt,
        leaver: Boolean(delivery.leaver),
        registered: present.has(handler),
        paused: Boolean(state?.pausedBy),
        nextAttemptAt: nextAttemptOf(delivery, state),
        event,
      };
    });
    return { ...page, items };
  }

  /** One entry for each handler and status that has deliveries. */
  async backlog(): Promise<Backlog[]> {
    const count = (condition: string): string =>
      `CAST(COUNT(*) FILTER (WHERE ${condition}) AS INTEGER)`;
    const rows = await this.database.reader.query<(Backlog & { error: string | null })[]>(
      `SELECT backlog.*, (SELECT last_error FROM oneaccess_deliveries WHERE id = newest) AS error
       FROM (SELECT handler, status, ${count('TRUE')} AS count, MIN(created_at) AS "oldestCreatedAt",
           ${count("kind = 'backfill'")} AS backfill, ${count("kind = 'replay'")} AS replay,
           ${count('attempts > 0')} AS attempted, MAX(id) FILTER (WHERE attempts > 0) AS newest,
           ${count("attempts > 0 AND kind = 'backfill' AND lane LIKE 'organization:%'")} AS "attemptedOrganizations"
         FROM oneaccess_deliveries GROUP BY handler, status) AS backlog`,
    );
    return rows.map(({ error, ...row }) => ({
      ...row,
      lastError: JSON.parse(error ?? 'null') as Message | null,
    }));
  }
}

function nextAttemptOf(delivery: DeliveryEntity, state?: HandlerEntity): string | null {
  if (!isScheduled(delivery) || state?.pausedBy) return null;
  return new Date(Math.max(delivery.dueAt ?? Date.now(), state?.backoffUntil ?? 0)).toISOString();
}
