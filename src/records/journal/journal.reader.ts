import { Injectable } from '@nestjs/common';
import { In, type SelectQueryBuilder } from 'typeorm';
import { Database } from '../../platform/database/database.js';
import { isPostgres } from '../../platform/database/is-postgres.js';
import {
  decodeCursor,
  MAX_LIMIT,
  type Page,
  pageOf,
  type PageQuery,
} from '../../platform/database/page.js';
import { describesUser } from '../directory/directory.conditions.js';
import type { RecordKind } from '../directory/record-kind.interface.js';
import type { DirectoryRecord } from '../directory/records.js';
import { withConsequences } from './consequences.js';
import { EventEntity } from './event.entity.js';
import type { JournalEvent } from './event.js';
import { LAST_PRUNED_AT } from './journal.writer.js';
import { lostStretches } from './lost-stretches.js';

export interface EventFilter extends PageQuery {
  after?: number;
  type?: string;
  subjectId?: string;
  username?: string;
  /** Only the deletes of users whom a search for this would have found. */
  deletedUser?: string;
}

/** The reader has missed events that retention has removed, or seen some that a restore has undone. */
export class FeedGapError extends Error {
  constructor(cause: string) {
    super(`${cause}. List the directory again, and follow the feed from its present position.`);
  }
}

/** A tombstone keeps its username, so this finds deleted users too. */
const OF_USERNAME = `event.type LIKE '%USER'
  AND event.subject_id IN (SELECT id FROM oneaccess_users WHERE username = :username)`;

const KEYSET = {
  column: 'event.sequence',
  keyOf: (event: EventEntity) => event.sequence,
  keyType: 'number',
} as const;

@Injectable()
export class JournalReader {
  constructor(private readonly database: Database) {}

  /** The feed: oldest first, and without a gap. */
  async follow(filter: EventFilter): Promise<Page<JournalEvent>> {
    const { cursor, after } = filter;
    const known = cursor === undefined ? after : Number(decodeCursor(cursor, 'number'));
    if (known !== undefined) await this.assertReached(known);
    // Up to the pruned position, only the events of open deliveries are left, with gaps between them.
    const position = known ?? (await this.prunedThrough());
    const page = await this.page({ ...filter, after: position }, false);
    // Read after the page, so that pruning in between is noticed.
    const prunedThrough = await this.prunedThrough();
    if (position >= prunedThrough) return page;
    if (known === undefined) return this.follow(filter);
    throw new FeedGapError(`Events up to sequence ${prunedThrough} have passed their retention`);
  }

  /** Whatever is retained, newest first. */
  browse(filter: EventFilter): Promise<Page<JournalEvent>> {
    return this.page(filter, true);
  }

  async bySequence(sequences: readonly number[]): Promise<Map<number, JournalEvent>> {
    if (sequences.length === 0) return new Map();
    const { manager } = this.database.reader;
    const events = await manager.findBy(EventEntity, { sequence: In(sequences) });
    return new Map(events.map((event) => [event.sequence, withConsequences(event)]));
  }

  /** What some deleted records were, by id, for as long as their deletes are retained. */
  async beforeDelete<R extends DirectoryRecord>(
    { noun }: RecordKind<R>,
    ids: readonly string[],
  ): Promise<Map<string, R>> {
    if (ids.length === 0) return new Map();
    const events = await this.database.reader
      .createQueryBuilder(EventEntity, 'event')
      // As an expression, so that the database takes the index on subjects.
      .where("event.subject_id IN (:...ids) AND event.type || '' = :type", {
        ids,
        type: `DELETE_${noun.toUpperCase()}`,
      })
      .getMany();
    events.sort((left, right) => left.sequence - right.sequence);
    return new Map(
      events.flatMap(({ previous }) => (previous ? [[previous.id, previous as R]] : [])),
    );
  }

  /** The last thousand deleted users whom a search for this would have found. */
  async deletedUserIds(deletedUser: string): Promise<string[]> {
    const { items } = await this.browse({ deletedUser, limit: MAX_LIMIT });
    return items.flatMap(({ subjectId }) => subjectId ?? []);
  }

  /** Those of some users who have had an event after a position. An import does not count: no handler gets it. */
  async deliveredAfter(position: number, ids: readonly string[]): Promise<Set<string>> {
    if (ids.length === 0) return new Set();
    const rows = await this.database.reader
      .createQueryBuilder(EventEntity, 'event')
      .select('event.subject_id', 'id')
      .where('event.subject_id IN (:...ids) AND event.sequence > :position', { ids, position })
      .andWhere("event.type LIKE '%USER' AND event.source <> 'import'")
      .getRawMany<{ id: string }>();
    return new Set(rows.map(({ id }) => id));
  }

  /** Of the next events after a position, the sequences of those received before the cutoff. */
  async olderThan(cutoff: string, position: number, limit: number): Promise<number[]> {
    const rows = await this.database.reader.query<{ sequence: unknown; received_at: string }[]>(
      `SELECT sequence, received_at FROM oneaccess_events
       WHERE sequence > ${position} ORDER BY sequence LIMIT ${limit}`,
    );
    return rows.filter((row) => row.received_at < cutoff).map((row) => Number(row.sequence));
  }

  async newest(): Promise<JournalEvent | undefined> {
    return (await this.browse({ limit: 1 })).items[0];
  }

  /** When the last event was received, even if it has been pruned; null before any. */
  async lastEventAt(): Promise<string | null> {
    const retained = (await this.newest())?.receivedAt ?? '';
    const pruned = (await LAST_PRUNED_AT.read(this.database.reader)) ?? '';
    return (retained > pruned ? retained : pruned) || null;
  }

  /** The sequence of the last event ever committed, even if it has been pruned; 0 before any. */
  async position(): Promise<number> {
    return Math.max((await this.newest())?.sequence ?? 0, await this.prunedThrough());
  }

  private async assertReached(position: number): Promise<void> {
    const lost = await lostStretches(this.database.reader);
    if (lost.some(({ after, through }) => position > after && position <= through)) {
      throw new FeedGapError(`Sequence ${position} was lost when a backup was restored`);
    }
    if (position > (await this.position())) {
      throw new FeedGapError(`This feed has not reached sequence ${position}`);
    }
  }

  private async page(filter: EventFilter, descending: boolean): Promise<Page<JournalEvent>> {
    const page = await pageOf(this.matching(filter), { ...KEYSET, descending }, filter);
    return { ...page, items: page.items.map(withConsequences) };
  }

  private matching(filter: EventFilter): SelectQueryBuilder<EventEntity> {
    const { after, type, subjectId, username, deletedUser } = filter;
    const query = this.database.reader.createQueryBuilder(EventEntity, 'event');
    if (after !== undefined) query.andWhere('event.sequence > :after', { after });
    if (type !== undefined) query.andWhere('event.type = :type', { type });
    if (subjectId !== undefined) query.andWhere('event.subject_id = :subjectId', { subjectId });
    if (username !== undefined) query.andWhere(OF_USERNAME, { username });
    if (deletedUser) {
      const onPostgres = isPostgres(this.database.reader);
      const previous = onPostgres ? 'CAST(event.previous AS json)' : 'event.previous';
      const sqlOf = (field: string): string => `(${previous} ->> '${field}')`;
      query.andWhere("event.type = 'DELETE_USER'");
      query.andWhere(
        ...describesUser(deletedUser, sqlOf, onPostgres, ['username', 'name', 'email']),
      );
    }
    return query;
  }

  private async prunedThrough(): Promise<number> {
    const [state] = await this.database.reader.query<{ pruned_through: unknown }[]>(
      'SELECT pruned_through FROM oneaccess_state',
    );
    return Number(state?.pruned_through);
  }
}
