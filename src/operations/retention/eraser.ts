import { Injectable } from '@nestjs/common';
import { forgetInLinks } from '../../access/accounts/links.js';
import { forgetInReviews } from '../../access/accounts/review/review.store.js';
import { forgetDeliveriesOf } from '../../access/deliveries/queue/open-deliveries.js';
import { forgetLeaver } from '../../access/leavers/ledger.js';
import { forgetInReport } from '../../intake/reconciliation/report.store.js';
import { NotFoundError, StateError } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/text.js';
import { Database } from '../../platform/database/database.js';
import { letOthersWrite } from '../../platform/database/transaction.js';
import { nameWithKey } from '../../records/directory/names.js';
import { USERS } from '../../records/directory/record.kinds.js';
import type { Row, User } from '../../records/directory/records.js';
import { eraseTombstone, storedRows, storedUser } from '../../records/directory/stored-records.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { emptyEventsOf } from '../../records/journal/journal.writer.js';
import { forgetRefusalsOf } from '../../records/refusals/forget-refusals.js';

export interface DeletedUser {
  id: string;
  /** With their username. Null once they are erased, and for an id that the receiver never had. */
  name: string | null;
  deletedAt: string;
  /** The other deleted records that have their username, such as a rehired person's earlier one. */
  namesakes: { id: string; deletedAt: string }[];
}

export interface Erasure extends Pick<DeletedUser, 'id' | 'namesakes'> {
  /** How many were emptied. */
  events: number;
  /** How many were removed. */
  refusals: number;
}

/** The name is for a person to read. Programs do not get it, since they tend to keep the answer. */
export type NamedErasure = Erasure & Pick<DeletedUser, 'name'>;

/** Removes a deleted user's personal data. The id stays deleted, and its events keep their places. */
@Injectable()
export class Eraser {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
  ) {}

  /** Whom an erasure would be about. */
  async describe(id: string): Promise<DeletedUser> {
    const { reader } = this.database;
    const [user] = await storedRows(reader, USERS, [excerpt(id)]);
    assertDeleted(user);
    const { username, formerKey, deletedAt } = user;
    const usernames = [username, formerKey ?? ''].filter(Boolean);
    const namesakes = (await storedRows(reader, USERS, [], usernames))
      .flatMap((other) =>
        other.deletedAt && other.id !== id ? { id: other.id, deletedAt: other.deletedAt } : [],
      )
      .sort((left, right) => left.deletedAt.localeCompare(right.deletedAt));
    const last = (await this.journal.beforeDelete(USERS, [id])).get(id);
    return { id, name: username ? nameWithKey(last ?? user) : null, deletedAt, namesakes };
  }

  async erase(id: string): Promise<Erasure> {
    const { name, ...erasure } = await this.eraseRows(id);
    await this.database.scrub();
    return erasure;
  }

  /** Goes on past an id that is refused. The files are cleared once, since callbacks wait for that. */
  async eraseEach(
    ids: readonly string[],
    onRefusal: (id: string, reason: string) => void,
  ): Promise<NamedErasure[]> {
    const erasures: NamedErasure[] = [];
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

  private async eraseRows(id: string): Promise<NamedErasure> {
    const { name, namesakes } = await this.describe(id);
    return this.database.write(async (transaction) => {
      const user = await storedUser(transaction, id);
      assertDeleted(user);
      await forgetDeliveriesOf(transaction, id);

      const events = await emptyEventsOf(transaction, id);
      const usernames = [...new Set([user.username, user.formerKey ?? '', ...events.usernames])];
      await eraseTombstone(transaction, user);
      await forgetLeaver(transaction, id);
      await forgetInLinks(transaction, id);
      await forgetInReviews(transaction, id, usernames);
      await forgetInReport(transaction, id, usernames);
      const refusals = await forgetRefusalsOf(transaction, user, usernames);
      return { id, events: events.count, refusals, name, namesakes };
    });
  }
}

function assertDeleted(user?: Row<User>): asserts user is Row<User> & { deletedAt: string } {
  if (!user) throw new NotFoundError({ code: 'noSuchUser' });
  if (!user.deletedAt) throw new StateError({ code: 'userNotDeleted' });
}
