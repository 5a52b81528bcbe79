import { Injectable } from '@nestjs/common';
import { forgetInLinks } from '../accounts/links.js';
import { forgetInReviews } from '../accounts/review/review.store.js';
import { NotFoundError, StateError } from '../common/errors.js';
import { Database } from '../database/database.js';
import { letOthersWrite } from '../database/transaction.js';
import { forgetDeliveriesOf } from '../deliveries/queue/open-deliveries.js';
import { eraseTombstone, storedUser } from '../directory/stored-records.js';
import { emptyEventsOf } from '../journal/journal.writer.js';
import { forgetLeaver } from '../leavers/ledger.js';
import { forgetInReport } from '../reconciliation/report.store.js';
import { forgetRefusalsOf } from '../refusals/forget-refusals.js';

export interface Erasure {
  id: string;
  /** How many were emptied. */
  events: number;
  /** How many were removed. */
  refusals: number;
}

/** Removes a deleted user's personal data. The id stays deleted, and its events keep their places. */
@Injectable()
export class Eraser {
  constructor(private readonly database: Database) {}

  async erase(id: string): Promise<Erasure> {
    const erasure = await this.eraseRows(id);
    await this.database.scrub();
    return erasure;
  }

  /** Goes on past an id that is refused. The files are cleared once, since callbacks wait for that. */
  async eraseEach(
    ids: readonly string[],
    onRefusal: (id: string, reason: string) => void,
  ): Promise<Erasure[]> {
    const erasures: Erasure[] = [];
    try {
      for (const id of new Set(ids)) {
        try {
          erasures.push(await this.eraseRows(id));
        } catch (error) {
          if (!(error instanceof NotFoundError || error instanceof StateError)) throw error;
          onRefusal(id, error.message);
        }
        await letOthersWrite();
      }
    } finally {
      if (erasures.length > 0) await this.database.scrub();
    }
    return erasures;
  }

  private eraseRows(id: string): Promise<Erasure> {
    return this.database.write(async (transaction) => {
      const user = await storedUser(transaction, id);
      if (!user) throw new NotFoundError({ code: 'noSuchUser' });
      if (!user.deletedAt) {
        throw new StateError({ code: 'userNotDeleted' });
      }
      await forgetDeliveriesOf(transaction, id);

      const events = await emptyEventsOf(transaction, id);
      const usernames = [...new Set([user.username, user.formerKey ?? '', ...events.usernames])];
      await eraseTombstone(transaction, user);
      await forgetLeaver(transaction, id);
      await forgetInLinks(transaction, id);
      await forgetInReviews(transaction, id, usernames);
      await forgetInReport(transaction, id, usernames);
      const refusals = await forgetRefusalsOf(transaction, user, usernames);
      return { id, events: events.count, refusals };
    });
  }
}
