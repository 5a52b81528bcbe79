import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database.js';
import type { Transaction } from '../../../platform/database/transaction.js';
import { parentsFirst } from '../../../records/directory/parents-first.js';
import { organizationLinks } from '../../../records/directory/stored-records.js';
import {
  countUsers,
  type UserGroup,
  usersInOrder,
} from '../../../records/directory/user-groups.js';
import { selects } from '../../handlers/selection.js';
import { DeliveryStore } from '../queue/delivery.store.js';
import { offer } from '../queue/enqueue.js';
import { saveHandler, storedHandler, type Subscription } from '../queue/handler.entity.js';
import { keyOf, laneOf } from '../queue/order.js';
import { newRun, saveRun, storedRun } from '../queue/run.entity.js';
import { end } from '../queue/transitions.js';

/** Users are queued a few at a time, so that neither the table nor a transaction grows with them. */
const USERS_AT_ONCE = 250;

/** The `position` of a run that has queued no user yet. Every id sorts after it. */
const BEFORE_FIRST_USER = '';

const OF_BACKFILL = "handler = ? AND kind = 'backfill'";

/** Offers one handler the live records: all organizations, and then the users. */
@Injectable()
export class BackfillService {
  constructor(
    private readonly database: Database,
    private readonly store: DeliveryStore,
  ) {}

  /** Does nothing while a run is under way, unless records have been imported since that began. */
  async start(handler: Subscription): Promise<void> {
    const { name, on } = handler;
    const run = newRun(name, 'backfill');
    const users = await countUsers(this.database.reader, usersFor(on));
    await this.store.write(async (transaction) => {
      const last = await storedRun(transaction, name, 'backfill');
      const isUnderWay =
        last?.position != null || (await hasOpen(transaction, name, "status = 'pending'"));
      if (isUnderWay && !last?.isOutdated) return;
      // What is left of the last run is part of this one.
      await end(transaction, [OF_BACKFILL, name], 'leftOut');

      const organizations = takesOrganizations(handler) ? await organizationLinks(transaction) : [];
      await offer(
        transaction,
        name,
        'backfill',
        parentsFirst(organizations).map(({ id, code, parentId }) => ({
          lane: laneOf('organization', id),
          takesKey: keyOf({ code }),
          afterLane: parentId && laneOf('organization', parentId),
        })),
      );
      const selection = (await storedHandler(transaction, name))?.selection ?? on;
      await saveHandler(transaction, name, { selection });
      const position = users > 0 ? BEFORE_FIRST_USER : null;
      await saveRun(transaction, {
        ...run,
        total: organizations.length + users,
        unqueued: users,
        position,
      });
    });
  }

  /** Whether a backfill would give the handler anything. */
  async hasRecordsFor(handler: Subscription): Promise<boolean> {
    const { reader } = this.database;
    if ((await countUsers(reader, usersFor(handler.on), 1)) > 0) return true;
    return takesOrganizations(handler) && (await organizationLinks(reader)).length > 0;
  }

  /** Queues the next users, once every organization is through. False if it queued none. */
  async queueUsers(name: string): Promise<boolean> {
    const count = await this.database.write(async (transaction) => {
      const run = await storedRun(transaction, name, 'backfill');
      if (run?.position == null) return 0;
      const after = run.position;
      if (after === BEFORE_FIRST_USER && (await hasOpen(transaction, name))) return 0;
      const range = { after, createdBy: run.startedAt, limit: USERS_AT_ONCE };
      const selection = (await storedHandler(transaction, name))?.selection;
      const users = await usersInOrder(transaction, usersFor(selection ?? []), range);
      await offer(
        transaction,
        name,
        'backfill',
        users.map((user) => ({ lane: laneOf('user', user.id), takesKey: keyOf(user) })),
      );
      const last = users[USERS_AT_ONCE - 1];
      const unqueued = last ? Math.max(run.unqueued - users.length, 0) : 0;
      await saveRun(transaction, { ...run, position: last?.id ?? null, unqueued });
      // The last report may count these people as missing.
      if (!last) await saveHandler(transaction, name, { isReviewWanted: true });
      return users.length;
    });
    if (count > 0) this.store.commits.next();
    return count > 0;
  }
}

function takesOrganizations({ on, keepsAccounts }: Subscription): boolean {
  return !keepsAccounts && selects(on, { type: 'CREATE_ORGANIZATION', transitions: [] });
}

function usersFor(on: Subscription['on']): UserGroup {
  if (selects(on, { type: 'CREATE_USER', transitions: [] })) return 'live';
  return on.includes('USER_ACTIVATED') ? 'active' : 'none';
}

async function hasOpen(
  transaction: Transaction,
  name: string,
  condition = 'TRUE',
): Promise<boolean> {
  const sql = `SELECT 1 FROM oneaccess_deliveries WHERE ${OF_BACKFILL} AND ${condition} LIMIT 1`;
  return (await transaction.query(sql, [name])).length > 0;
}
