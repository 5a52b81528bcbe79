import { Inject, Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Database } from '../../platform/database/database.js';
import { isPostgres } from '../../platform/database/is-postgres.js';
import { type Keyset, type Page, pageOf, type PageQuery } from '../../platform/database/page.js';
import { containsText } from '../../records/directory/directory.conditions.js';
import { USERS } from '../../records/directory/record.kinds.js';
import { isActive } from '../../records/directory/rows.js';
import { storedRows } from '../../records/directory/stored-records.js';
import { IS_LAST_ENTRY, IS_STILL_AWAY, LeaverEntity } from './leaver.entity.js';
import { IS_OPEN, isOpen, RevocationEntity } from './revocation.entity.js';

export type LedgerEntry = LeaverEntity;

export interface Revocation extends Omit<RevocationEntity, 'leaver' | 'hadAccount'> {
  /** Present if there was an account, whose username an erasure has taken. */
  accountErased?: true;
}

export interface Leaver extends Pick<
  LeaverEntity,
  'userId' | 'username' | 'how' | 'source' | 'sentAt' | 'receivedAt' | 'person' | 'returnedAt'
> {
  revocations: Revocation[];
  /** Whether they have come back, and are active now. */
  isActiveAgain: boolean;
  /** Whether someone else, who is active, has that username now. */
  usernameTaken: boolean;
}

export interface LeaverFilter extends PageQuery {
  /** Received at this time or later. Both times are as `toISOString()` writes them. */
  since?: string;
  /** Received before this time. */
  until?: string;
  username?: string;
  /** A part of the username, in any letter case. */
  q?: string;
  userId?: string;
  /** Whether some revocation is still pending, failed, held or reopened. */
  open?: boolean;
  /** Whether some revocation was skipped. */
  skipped?: boolean;
}

const HAS_OPEN = `EXISTS (SELECT 1 FROM oneaccess_revocations WHERE leaver = entry.id AND ${IS_OPEN})`;
const HAS_SKIPPED =
  "EXISTS (SELECT 1 FROM oneaccess_revocations WHERE leaver = entry.id AND status = 'skipped')";

/** Reads the ledger: who lost access, and what each handler did about it. */
@Injectable()
export class LeaverReader {
  constructor(@Inject(Database) private readonly database: Pick<Database, 'reader'>) {}

  /** Newest first. */
  async list(filter: LeaverFilter): Promise<Page<Leaver>> {
    const { reader } = this.database;
    const page = await this.entries(filter);
    const revocations = await reader.manager.find(RevocationEntity, {
      where: { leaver: In(page.items.map(({ id }) => id)) },
      order: { handler: 'ASC' },
    });
    const usernames = page.items.flatMap(({ username }) => username ?? []);
    const returners = page.items.flatMap(({ returnedAs }) => returnedAs ?? []);
    const active = (await storedRows(reader, USERS, returners, usernames)).filter(isActive);
    const items = page.items.map((entry): Leaver => {
      const { userId, username, how, source, sentAt, receivedAt, person, returnedAt } = entry;
      return {
        ...{ userId, username, how, source, sentAt, receivedAt },
        revocations: revocations
          .filter(({ leaver }) => leaver === entry.id)
          .map((one) => toRevocation(one, entry)),
        person,
        returnedAt,
        isActiveAgain: active.some(({ id }) => id === entry.returnedAs),
        usernameTaken: active.some(
          (user) => user.username === username && ![userId, entry.returnedAs].includes(user.id),
        ),
      };
    });
    return { ...page, items };
  }

  /** Each person's last entry, newest first. */
  lastEntries(filter: PageQuery & { since?: string }): Promise<Page<LeaverEntity>> {
    const query = this.database.reader
      .createQueryBuilder(LeaverEntity, 'entry')
      .where(`entry.id >= :since AND ${IS_LAST_ENTRY}`, { since: filter.since ?? '' });
    return pageOf(query, newestFirst('entry.id'), filter);
  }

  async withIds(ids: readonly string[]): Promise<LeaverEntity[]> {
    if (ids.length === 0) return [];
    return this.database.reader.manager.findBy(LeaverEntity, { id: In(ids) });
  }

  /** When the leaver came who has waited longest for a revocation. Null if none is open. */
  async oldestOpenAt(): Promise<string | null> {
    const [row] = await this.database.reader.query<{ received_at: string }[]>(
      `SELECT received_at FROM oneaccess_leavers
       WHERE id = (SELECT MIN(leaver) FROM oneaccess_revocations WHERE ${IS_OPEN})`,
    );
    return row?.received_at ?? null;
  }

  /** How many who left before a time have an open revocation. It stops at the limit. */
  async countWaiting(before: string, limit: number): Promise<number> {
    const waiting = `SELECT DISTINCT leaver FROM oneaccess_revocations
      WHERE ${IS_OPEN} AND leaver < :before ORDER BY leaver LIMIT ${limit}`;
    const row = await this.database.reader
      .createQueryBuilder()
      .select('COUNT(*)', 'count')
      .from(`(${waiting})`, 'page')
      .setParameters({ before })
      .getRawOne<{ count: unknown }>();
    return Number(row?.count);
  }

  /** The open revocations of all handlers, but for those of people who are back. */
  async countOpenRevocations(): Promise<number> {
    const [row] = await this.database.reader.query<{ count: unknown }[]>(
      `SELECT COUNT(*) AS count FROM oneaccess_revocations JOIN oneaccess_leavers entry ON entry.id = leaver
       WHERE ${IS_OPEN} AND ${IS_STILL_AWAY}`,
    );
    return Number(row?.count);
  }

  private entries(filter: LeaverFilter): Promise<Page<LeaverEntity>> {
    const { since, until, username, q, userId, open, skipped } = filter;
    const query = this.database.reader.createQueryBuilder(LeaverEntity, 'entry');
    // The open ones of all people are found from their own index, and not by testing each entry.
    const byIndex = open === true && (username ?? userId) === undefined;
    const id = byIndex ? 'open.leaver' : 'entry.id';
    if (byIndex) {
      query.innerJoin(RevocationEntity, 'open', 'open.leaver = entry.id')
        .where(`${IS_OPEN} AND NOT EXISTS (
        SELECT 1 FROM oneaccess_revocations WHERE leaver = open.leaver AND handler < open.handler AND ${IS_OPEN})`);
    } else if (open !== undefined) query.where(open ? HAS_OPEN : `NOT ${HAS_OPEN}`);
    if (skipped !== undefined) query.andWhere(skipped ? HAS_SKIPPED : `NOT ${HAS_SKIPPED}`);
    if (since !== undefined) query.andWhere(`${id} >= :since`, { since });
    // Given two upper bounds, a database may seek to the wrong one, and a cursor is the closer.
    if (until !== undefined && filter.cursor === undefined)
      query.andWhere(`${id} < :until`, { until });
    if (username !== undefined) query.andWhere('entry.username = :username', { username });
    if (q) query.andWhere(...containsText('entry.username', q, isPostgres(this.database.reader)));
    if (userId !== undefined) query.andWhere('entry.user_id = :userId', { userId });
    return pageOf(query, newestFirst(id), filter);
  }
}

function toRevocation(revocation: RevocationEntity, { username }: LeaverEntity): Revocation {
  const { handler, status, at, account, verifiedAt, closedAgainAt, reason } = revocation;
  return {
    handler,
    status,
    at: isOpen({ status }) ? null : at,
    account,
    ...(revocation.hadAccount && username === null && { accountErased: true }),
    verifiedAt,
    closedAgainAt,
    reason: status === 'skipped' ? reason : null,
  };
}

function newestFirst(column: string): Keyset<LeaverEntity> {
  return { column, keyOf: ({ id }) => id, keyType: 'string', descending: true };
}
