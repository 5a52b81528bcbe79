import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { forgetInLinks } from '../../access/accounts/links/links.js';
import { forgetInReviews } from '../../access/accounts/review/review.store.js';
import { deliveriesIn, forgetDeliveriesOf } from '../../access/deliveries/queue/open-deliveries.js';
import { laneOf } from '../../access/deliveries/queue/order.js';
import { forgetLeaver } from '../../access/leavers/ledger.js';
import { forgetInReport } from '../../intake/reconciliation/report.store.js';
import { EventRecorder } from '../../intake/recording/event.recorder.js';
import { StateError } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/text.js';
import { Database } from '../../platform/database/database.js';
import { OneAccessError } from '../../protocol/oneaccess.error.js';
import { USERS } from '../../records/directory/record.kinds.js';
import type { User } from '../../records/directory/records.js';
import { isLeftBehind } from '../../records/directory/rows.js';
import { eraseTombstone, storedRows, storedUser } from '../../records/directory/stored-records.js';
import { emptyEventsOf } from '../../records/journal/journal.writer.js';
import { forgetRefusalsOf } from '../../records/refusals/forget-refusals.js';
import { forgetInTrail } from '../../records/trail/forget-in-trail.js';
import { forgetOperatorsOf } from '../operators/operator.writer.js';
import { assertDeleted, type DeletedUser, DeletedUserReader } from './deleted-user.reader.js';

/** How long the handlers get for the delete of a record that was left behind. */
const DELIVERY_WAIT_MS = 10_000;
const LOOK_MS = 100;

export interface Erasure {
  id: string;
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
    private readonly recorder: EventRecorder,
  ) {}

  /** The database's files keep what the rows held, until `Database.scrub`. */
  async erase(id: string): Promise<NamedErasure> {
    await this.deleteIfLeftBehind(id);
    const { name } = await this.deletedUsers.describe(id);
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
      return { id, events: events.count, refusals, name };
    });
  }

  /** As an event, so that the handlers and the feed's readers can remove their copies. */
  private async deleteIfLeftBehind(id: string): Promise<void> {
    const { reader } = this.database;
    const [user] = await storedRows(reader, USERS, [excerpt(id)]);
    if (!user || !isLeftBehind(user)) return;
    // Someone who is held in a mass removal may yet come back, and a delete cannot be undone.
    await this.database.write((transaction) => forgetDeliveriesOf(transaction, id));
    await this.recorder.deleteLeftBehind(id).catch((error: unknown) => {
      if (!(error instanceof OneAccessError)) throw error;
      throw new StateError({ code: 'deleteRefused', cause: error.hint ?? error.message });
    });
    for (let waited = 0; waited < DELIVERY_WAIT_MS; waited += LOOK_MS) {
      if ((await deliveriesIn(reader, [{ lane: laneOf('user', id) }])).length === 0) return;
      await sleep(LOOK_MS);
    }
  }
}

function personalNamesOf({ name, firstName, lastName, email, mobile }: User): string[] {
  const inParts = firstName && lastName ? [`${firstName} ${lastName}`, lastName + firstName] : [];
  return [name, email, mobile, ...inParts].filter((text) => text !== null);
}
