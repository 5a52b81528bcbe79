import { Injectable } from '@nestjs/common';
import { NotFoundError, StateError } from '../common/errors.js';
import { excerpt } from '../common/text.js';
import { Database } from '../database/database.js';
import { slots, type Transaction } from '../database/transaction.js';
import { BACKFILL, laneOf } from '../deliveries/delivery.entity.js';
import { USERS } from '../directory/record.kinds.js';
import type { DirectoryRecord, Row, User } from '../directory/records.js';
import { blankRecord } from '../directory/rows.js';
import { EventEntity } from '../journal/event.entity.js';
import { forgetInReport } from '../journal/report.store.js';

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
    const erasure = await this.database.write(async (transaction) => {
      const tombstone = await erasable(transaction, id);
      const events = (await transaction.find(EventEntity, { subjectId: [id] })).filter(({ type }) =>
        type.endsWith('_USER'),
      );
      // Not from the payloads: a username that an event only asked for may be someone else's.
      const named = events.flatMap(({ record, previous }) => [record, previous] as (User | null)[]);
      const usernames = [
        ...new Set([
          tombstone.username,
          tombstone.formerKey ?? '',
          ...named.map((user) => user?.username ?? ''),
        ]),
      ];

      await transaction.update(USERS.entity, tombstone, {
        username: '',
        formerKey: null,
        searchText: '',
      });
      for (const event of events) await empty(transaction, event);
      await forgetInReport(transaction, id, usernames);
      return {
        id,
        events: events.length,
        refusals: await removeRefusals(transaction, tombstone, usernames),
      };
    });
    await this.database.scrub();
    return erasure;
  }
}

async function erasable(transaction: Transaction, id: string): Promise<Row<User>> {
  const [row] = await transaction.find(USERS.entity, { id: [excerpt(id)] });
  if (!row) throw new NotFoundError('No user has that id.');
  if (!row.deletedAt) throw new StateError('The user is live. Delete them in OneAccess first.');
  const inLane = 'FROM oneaccess_deliveries WHERE lane = ?';
  // Such a delivery shows nothing of a deleted user, but its last error might.
  await transaction.query(`DELETE ${inLane} AND sequence = ${BACKFILL}`, [laneOf('user', id)]);
  const [open] = await transaction.query<{ handler: string }>(`SELECT handler ${inLane} LIMIT 1`, [
    laneOf('user', id),
  ]);
  if (!open) return row;
  throw new StateError(
    `The handler "${open.handler}" has an open delivery for the user. Let it finish, or skip it.`,
  );
}

/** Whether the user was disabled stays, since the event's transitions follow from that. */
async function empty(
  transaction: Transaction,
  { sequence, subjectId, record, previous }: EventEntity,
): Promise<void> {
  const shell = (user: DirectoryRecord | null): string | null =>
    user &&
    JSON.stringify({
      ...blankRecord(USERS, user.id, user.createdAt),
      disabled: user.disabled,
      updatedAt: user.updatedAt,
    });
  await transaction.query(
    'UPDATE oneaccess_events SET payload = ?, record = ?, previous = ? WHERE sequence = ?',
    [JSON.stringify({ id: subjectId }), shell(record), shell(previous), sequence],
  );
}

async function removeRefusals(
  transaction: Transaction,
  { id, deletedAt }: Row<User>,
  usernames: string[],
): Promise<number> {
  // One that came later under a username that someone else has now is that person's.
  const removed = await transaction.query(
    `DELETE FROM oneaccess_refusals
     WHERE (subject_id = ? AND type LIKE '%USER') OR (subject_id IS NULL AND username IN ${slots(usernames)}
       AND (at <= ? OR username NOT IN (SELECT username FROM oneaccess_users WHERE deleted_at IS NULL)))
     RETURNING id`,
    [id, ...usernames, deletedAt],
  );
  return removed.length;
}
