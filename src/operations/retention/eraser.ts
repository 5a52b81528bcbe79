import { Injectable } from '@nestjs/common';
import { forgetInLinks } from '../../access/accounts/links/links.js';
import { forgetInReviews } from '../../access/accounts/review/review.store.js';
import { forgetDeliveriesOf } from '../../access/deliveries/queue/open-deliveries.js';
import { forgetLeaver } from '../../access/leavers/ledger.js';
import { forgetInReport } from '../../intake/reconciliation/report.store.js';
import { Database } from '../../platform/database/database.js';
import type { User } from '../../records/directory/records.js';
import { eraseTombstone, storedUser } from '../../records/directory/stored-records.js';
import { emptyEventsOf } from '../../records/journal/journal.writer.js';
import { forgetRefusalsOf } from '../../records/refusals/forget-refusals.js';
import { forgetInTrail } from '../../records/trail/forget-in-trail.js';
import { forgetOperatorsOf } from '../operators/operator.writer.js';
import { assertDeleted, type DeletedUser, DeletedUserReader } from './deleted-user.reader.js';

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
    private readonly deletedUsers: DeletedUserReader,
  ) {}

  /** The database's files keep what the rows held, until `Database.scrub`. */
  async erase(id: string): Promise<NamedErasure> {
    const { name, namesakes } = await this.deletedUsers.describe(id);
    return this.database.write(async (transaction) => {
      const user = await storedUser(transaction, id);
      assertDeleted(user);
      await forgetDeliveriesOf(transaction, id);

      const events = await emptyEventsOf(transaction, id);
      const shown = events.records.map(({ username }) => username);
      const usernames = [...new Set([user.username, user.formerKey ?? '', ...shown])];
      const names = [...new Set([...usernames, ...events.records.flatMap(personalNamesOf)])];
      await eraseTombstone(transaction, user);
      await forgetLeaver(transaction, id, names);
      await forgetInLinks(transaction, id);
      await forgetInReviews(transaction, id, usernames);
      await forgetInReport(transaction, id, usernames);
      await forgetOperatorsOf(transaction, id);
      await forgetInTrail(transaction, {
        id,
        deletedAt: user.deletedAt,
        names,
      });
      const refusals = await forgetRefusalsOf(transaction, user, usernames);
      return { id, events: events.count, refusals, name, namesakes };
    });
  }
}

function personalNamesOf({ name, firstName, lastName, email, mobile }: User): string[] {
  const inParts = firstName && lastName ? [`${firstName} ${lastName}`, lastName + firstName] : [];
  return [name, email, mobile, ...inParts].filter((text) => text !== null);
}
