import { Injectable } from '@nestjs/common';
import { StateError } from '../../../platform/common/errors.js';
import { Database } from '../../../platform/database/database.js';
import { pagesOf } from '../../../platform/database/page.js';
import { letOthersWrite } from '../../../platform/database/transaction.js';
import { USERS } from '../../../records/directory/record.kinds.js';
import { isDeleted } from '../../../records/directory/rows.js';
import { storedRows } from '../../../records/directory/stored-records.js';
import { selects } from '../../handlers/selection.js';
import { LeaverReader, type LedgerEntry } from '../../leavers/leaver.reader.js';
import { judge, reasonToSpare } from '../../leavers/standing.js';
import { DeliveryStore } from '../queue/delivery.store.js';
import { offer } from '../queue/enqueue.js';
import { saveHandler, storedHandler, type Subscription } from '../queue/handler.entity.js';
import { keyOf, laneOf } from '../queue/order.js';
import {
  countLeftOut,
  type LeftOutReason,
  newRun,
  saveRun,
  storedRun,
} from '../queue/run.entity.js';

const LEAVERS_AT_ONCE = 250;

/** What would become of a leaver whose turn came now. */
interface Forecast {
  entry: LedgerEntry;
  leftOut?: LeftOutReason;
}

/** Offers one handler the people who have left, from the ledger. */
@Injectable()
export class LeaverReplay {
  constructor(
    private readonly database: Database,
    private readonly store: DeliveryStore,
    private readonly leavers: LeaverReader,
  ) {}

  /** Everyone who left since that time, newest first, a page at a time. */
  async *preview({ on, keepsAccounts }: Subscription, since?: string): AsyncGenerator<Forecast[]> {
    const takes = (type: string): boolean =>
      selects(on, { type, transitions: ['USER_DEACTIVATED'] });
    if (!takes('UPDATE_USER') && !takes('DELETE_USER')) {
      throw new StateError({ code: 'handlerTakesNoLeavers' });
    }
    const { reader } = this.database;
    const pages = pagesOf((page) => this.leavers.lastEntries({ ...page, since }), LEAVERS_AT_ONCE);
    for await (const entries of pages) {
      const ids = entries.map(({ userId }) => userId);
      const users = await storedRows(reader, USERS, ids);
      const people = entries.map((entry) => {
        const user = users.find(({ id }) => id === entry.userId);
        const usernames = [entry.username, isDeleted(user) ? null : user?.username];
        const isSelected = takes(isDeleted(user) ? 'DELETE_USER' : 'UPDATE_USER');
        return {
          entry,
          isSelected,
          userId: entry.userId,
          usernames: keepsAccounts ? [] : usernames,
        };
      });
      yield (await judge(reader, people)).map((person) => ({
        entry: person.entry,
        leftOut: reasonToSpare(person) ?? (person.isSelected ? undefined : 'notSelected'),
      }));
    }
  }

  /** Offers even those who would be left out now, since each is judged when their turn comes. */
  async start(handler: Subscription, since?: string): Promise<void> {
    const { name, on } = handler;
    const fresh = newRun(name, 'replay');
    for await (const forecasts of this.preview(handler, since)) {
      const offers = forecasts.map(({ entry }) => ({
        lane: laneOf('user', entry.userId),
        // So that it waits for any open event of another person who has had the username since.
        takesKey: keyOf(entry),
        leaver: entry.id,
      }));
      await this.store.write(async (transaction) => {
        // The worker may have counted some of the earlier pages meanwhile.
        const last = await storedRun(transaction, name, 'replay');
        const run = last?.startedAt === fresh.startedAt ? last : structuredClone(fresh);
        countLeftOut(run.expectedLeftOut, forecasts);
        const selection = (await storedHandler(transaction, name))?.selection ?? on;
        await saveHandler(transaction, name, { selection });
        await saveRun(transaction, { ...run, total: run.total + offers.length });
        await offer(transaction, name, 'replay', offers);
      });
      await letOthersWrite();
    }
  }
}
