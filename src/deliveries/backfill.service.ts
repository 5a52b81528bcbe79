import { Injectable } from '@nestjs/common';
import { In, IsNull, Not } from 'typeorm';
import { v5 as nameBasedUuid } from 'uuid';
import { Database } from '../database/database.js';
import type { Transaction } from '../database/transaction.js';
import { parentsFirst } from '../directory/parents-first.js';
import type { RecordKind } from '../directory/record-kind.interface.js';
import { ORGANIZATIONS, USERS } from '../directory/record.kinds.js';
import type { DirectoryRecord } from '../directory/records.js';
import { toRecord } from '../directory/rows.js';
import { selects } from '../handlers/selection.js';
import type { JournalEvent } from '../journal/event.js';
import { JournalReader } from '../journal/journal.reader.js';
import { madeUpEvent } from '../journal/made-up-event.js';
import { BACKFILL, DeliveryEntity, laneOf, NEW_DELIVERY } from './delivery.entity.js';
import { HandlerStateEntity, saveState } from './handler-state.entity.js';
import type { Subscription } from './subscriptions.js';

/** Users are queued a few at a time, so that neither the table nor a transaction grows with them. */
const USERS_AT_ONCE = 250;

const OF_BACKFILL = `FROM oneaccess_deliveries WHERE handler = ? AND sequence = ${BACKFILL}`;

/** Presents the live records to one handler, through its ordinary queue and behind its live events. */
@Injectable()
export class BackfillService {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
  ) {}

  /** Does nothing while a run is under way. */
  start({ name, on }: Subscription): Promise<void> {
    return this.database.write(async (transaction) => {
      const [state] = await transaction.find(HandlerStateEntity, { id: [name] });
      const pending = await transaction.query(
        `SELECT 1 ${OF_BACKFILL} AND status = 'pending' LIMIT 1`,
        [name],
      );
      if (typeof state?.backfillPosition === 'string' || pending.length > 0) return;
      // What failed in the last run is part of this one.
      await transaction.query(`DELETE ${OF_BACKFILL}`, [name]);

      const organizations = selectsOrganizations(on)
        ? await queueOrganizations(transaction, name)
        : 0;
      const [row] = await transaction.query(`SELECT COUNT(*) AS count ${selectedUsers(on)}`);
      const users = Number(row?.count);
      await saveState(transaction, name, {
        backfillAt: new Date().toISOString(),
        backfillTotal: organizations + users,
        backfillUnqueued: users,
        backfillPosition: users > 0 ? '' : null,
      });
    });
  }

  /** Whether a backfill would give this handler anything. */
  async hasRecordsFor({ on }: Subscription): Promise<boolean> {
    const organizations = `FROM oneaccess_organizations WHERE deleted_at IS NULL AND ${String(selectsOrganizations(on))}`;
    const rows = await this.database.reader.query<unknown[]>(
      `SELECT 1 WHERE EXISTS (SELECT 1 ${organizations}) OR EXISTS (SELECT 1 ${selectedUsers(on)})`,
    );
    return rows.length > 0;
  }

  /** Queues the next users, once every organization is through. False if it queued none. */
  queueUsers({ name, on }: Subscription): Promise<boolean> {
    return this.database.write(async (transaction) => {
      const [state] = await transaction.find(HandlerStateEntity, { id: [name] });
      if (typeof state?.backfillPosition !== 'string') return false;
      if (state.backfillPosition === '') {
        const organizations = await transaction.query(`SELECT 1 ${OF_BACKFILL} LIMIT 1`, [name]);
        if (organizations.length > 0) return false;
      }
      const users = await transaction.query<{ id: string }>(
        `SELECT id ${selectedUsers(on)} AND id > ? AND created_at <= ? ORDER BY id LIMIT ${USERS_AT_ONCE}`,
        [state.backfillPosition, state.backfillAt],
      );
      await queue(
        transaction,
        name,
        users.map(({ id }) => ({ lane: laneOf('user', id) })),
      );
      const last = users[USERS_AT_ONCE - 1];
      await saveState(transaction, name, {
        backfillPosition: last?.id ?? null,
        backfillUnqueued: last ? Math.max((state.backfillUnqueued ?? 0) - users.length, 0) : 0,
      });
      return users.length > 0;
    });
  }

  /** By delivery id, the create of each record as it is now. A deleted record has none. */
  async eventsOf(deliveries: readonly DeliveryEntity[]): Promise<Map<number, JournalEvent>> {
    const events = new Map<number, JournalEvent>();
    if (deliveries.length === 0) return events;
    // Read first, so that the record is never older than the sequence says.
    const sequence = await this.journal.position();
    for (const kind of [ORGANIZATIONS, USERS] as unknown as RecordKind<DirectoryRecord>[]) {
      const prefix = laneOf(kind.noun);
      const own = deliveries.filter(({ lane }) => lane.startsWith(prefix));
      if (own.length === 0) continue;
      const ids = own.map(({ lane }) => lane.slice(prefix.length));
      const rows = await this.database.reader.manager.findBy(kind.entity, {
        id: In(ids),
        deletedAt: IsNull(),
      });
      const records = new Map(rows.map((row) => [prefix + row.id, toRecord(kind, row)]));
      for (const delivery of own) {
        const record = records.get(delivery.lane);
        const receivedAt = delivery.createdAt;
        const id = nameBasedUuid(`${delivery.id} ${receivedAt}`, nameBasedUuid.URL);
        if (record)
          events.set(
            delivery.id,
            madeUpEvent(kind, null, record, { id, sequence, receivedAt, source: 'backfill' }),
          );
      }
    }
    return events;
  }

  /** Asked after the records are read: an event that is still open could be older than they are. */
  async withoutOpenEvents(
    handler: string,
    deliveries: DeliveryEntity[],
  ): Promise<DeliveryEntity[]> {
    const open = await this.database.reader.manager.findBy(DeliveryEntity, {
      handler,
      lane: In(deliveries.map(({ lane }) => lane)),
      sequence: Not(BACKFILL),
    });
    return deliveries.filter(({ lane }) => !open.some((live) => live.lane === lane));
  }
}

function selectsOrganizations(on: Subscription['on']): boolean {
  return selects(on, { type: 'CREATE_ORGANIZATION', transitions: [] });
}

function selectedUsers(on: Subscription['on']): string {
  const takesAll = selects(on, { type: 'CREATE_USER', transitions: [] });
  const condition = takesAll ? 'TRUE' : on.includes('USER_ACTIVATED') ? 'NOT disabled' : 'FALSE';
  return `FROM oneaccess_users WHERE deleted_at IS NULL AND ${condition}`;
}

async function queueOrganizations(transaction: Transaction, handler: string): Promise<number> {
  const rows = await transaction.query<{ id: string; parentId: string | null }>(
    'SELECT id, parent_id AS "parentId" FROM oneaccess_organizations WHERE deleted_at IS NULL ORDER BY id',
  );
  const lanes = parentsFirst(rows).map(({ id, parentId }) => ({
    lane: laneOf('organization', id),
    afterLane: parentId && laneOf('organization', parentId),
  }));
  await queue(transaction, handler, lanes);
  return rows.length;
}

async function queue(
  transaction: Transaction,
  handler: string,
  lanes: Partial<DeliveryEntity>[],
): Promise<void> {
  const common = {
    ...NEW_DELIVERY,
    handler,
    sequence: BACKFILL,
    createdAt: new Date().toISOString(),
  };
  await transaction.insert(
    DeliveryEntity,
    lanes.map((lane) => ({ ...common, ...lane })),
  );
}
