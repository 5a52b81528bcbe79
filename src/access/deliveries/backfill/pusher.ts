import { Injectable } from '@nestjs/common';
import { StateError } from '../../../platform/common/errors.js';
import { Database } from '../../../platform/database/database.js';
import {
  chunksOf,
  letOthersWrite,
  type Transaction,
} from '../../../platform/database/transaction.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import type { Row, User } from '../../../records/directory/records.js';
import { isActive, isDeleted } from '../../../records/directory/rows.js';
import { storedUsers, userNamed } from '../../../records/directory/stored-records.js';
import type { JournalEvent } from '../../../records/journal/event.js';
import { JournalReader } from '../../../records/journal/journal.reader.js';
import { selects } from '../../handlers/selection.js';
import { lastEntryIds } from '../../leavers/ledger.js';
import { type LinkTo, PRIORITY, type PushKind } from '../queue/delivery.entity.js';
import { DeliveryStore } from '../queue/delivery.store.js';
import { offer } from '../queue/enqueue.js';
import { storedHandler, type Subscription } from '../queue/handler.entity.js';
import { keyOf, laneOf } from '../queue/order.js';

const USERS_AT_ONCE = 250;

/** Offers one handler some people as they are now: a leaver as in a replay, and others as in a backfill. */
@Injectable()
export class Pusher {
  constructor(
    private readonly database: Database,
    private readonly store: DeliveryStore,
    private readonly directory: DirectoryService,
    private readonly journal: JournalReader,
  ) {}

  /** Pushes nobody unless all of them are known. Returns their ids. */
  async pushNamed({ name, on }: Subscription, users: readonly string[]): Promise<string[]> {
    const ids = new Set<string>();
    for (const user of users) {
      const row = await userNamed(this.database.reader, user);
      if (!selects(on, eventFor(row))) throw new StateError({ code: 'userNotSelected', user });
      ids.add(row.id);
    }
    await this.push(name, [...ids], 'push');
    return [...ids];
  }

  /** One page of the active users in or beneath an event's organization. Returns the next one's cursor. */
  async pushBeneath(handler: string, event: JournalEvent, cursor?: string): Promise<string | null> {
    const filter = { organizationId: event.subjectId as string, recursive: true };
    const page = await this.directory.listUsers({ ...filter, cursor, limit: USERS_AT_ONCE });
    const ids = page.items.filter(({ disabled }) => !disabled).map(({ id }) => id);
    // Whoever has had an event since has a delivery that sees the change.
    const served = await this.journal.deliveredAfter(event.sequence, ids);
    await this.push(
      handler,
      ids.filter((id) => !served.has(id)),
      'move',
    );
    return page.nextCursor;
  }

  async push(handler: string, ids: readonly string[], kind: PushKind): Promise<void> {
    for (const chunk of chunksOf(ids, USERS_AT_ONCE)) {
      await this.store.write((transaction) => pushUsers(transaction, handler, chunk, kind));
      await letOthersWrite();
    }
  }
}

export async function pushUsers(
  transaction: Transaction,
  handler: string,
  ids: readonly string[],
  kind: PushKind,
  linkTo?: LinkTo,
): Promise<void> {
  const users = await storedUsers(transaction, ids);
  const entryIds = await lastEntryIds(transaction, ids);
  const keepsAccounts = (await storedHandler(transaction, handler))?.keepsAccounts;
  const offers = users.map((user) => ({
    priority: keepsAccounts && !isActive(user) ? PRIORITY.removal : PRIORITY.offered,
    lane: laneOf('user', user.id),
    takesKey: keyOf(user),
    leaver: isActive(user) ? null : entryIds.get(user.id),
    linkTo,
  }));
  await offer(transaction, handler, kind, offers);
}

function eventFor(user: Row<User>): Parameters<typeof selects>[1] {
  if (isActive(user)) return { type: 'CREATE_USER', transitions: ['USER_ACTIVATED'] };
  return {
    type: isDeleted(user) ? 'DELETE_USER' : 'UPDATE_USER',
    transitions: ['USER_DEACTIVATED'],
  };
}
