import { Inject, Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import type { Period } from '../../platform/config/period.js';
import { Database } from '../../platform/database/database.js';
import {
  decodeCursor,
  DEFAULT_LIMIT,
  type Page,
  type PageQuery,
  toPage,
} from '../../platform/database/page.js';
import type { Readable } from '../../platform/database/transaction.js';
import type { TrailAction, TrailEntry } from './trail-entry.interface.js';
import { IS_BY_A_PERSON, TrailEntity } from './trail.entity.js';

export interface TrailFilter extends PageQuery, Period {
  actor?: string;
  userId?: string;
}

@Injectable()
export class TrailReader {
  constructor(@Inject(Database) private readonly database: Pick<Database, 'reader'>) {}

  /** Newest first. Each filter has an index in that order, so a page costs the same in a trail of any size. */
  async list(filter: TrailFilter): Promise<Page<TrailEntry>> {
    const { since, until, actor, userId, cursor, limit = DEFAULT_LIMIT } = filter;
    const query = this.database.reader.createQueryBuilder(TrailEntity, 'entry');
    if (userId !== undefined) query.andWhere({ userId });
    // As an expression, it keeps the database on the index by user: one actor may have most entries.
    const actorColumn = userId === undefined ? 'actor' : "actor || ''";
    if (actor !== undefined) query.andWhere(`${actorColumn} = :actor`, { actor });
    if (since !== undefined) query.andWhere('at >= :since', { since });
    if (cursor !== undefined) query.andWhere('(at, id) < (:at, :id)', placeOf(cursor));
    else if (until !== undefined) query.andWhere('at < :until', { until });

    query.orderBy({ at: 'DESC', id: 'DESC' }).limit(limit + 1);
    const entries = (await query.getMany()).map(({ actorUserId, ...entry }) => entry);
    return toPage(entries, limit, ({ at, id }) => `${at} ${id}`);
  }

  /** Every time that a person has done this. */
  done(action: TrailAction): Promise<TrailEntry[]> {
    const query = this.database.reader.createQueryBuilder(TrailEntity, 'entry');
    return query.where(IS_BY_A_PERSON).andWhere({ action, outcome: 'done' }).getMany();
  }
}

/** The newest entry about a user and a handler that has one of some actions. */
export function lastEntry(
  { manager }: Readable,
  about: { action: TrailAction[]; handler: string; userId: string; outcome?: 'done' },
): Promise<TrailEntry | null> {
  const where = { ...about, action: In(about.action) };
  return manager.findOne(TrailEntity, { where, order: { at: 'DESC', id: 'DESC' } });
}

export async function lastOutcome(
  source: Readable,
  { action, handler, userId }: { action: TrailAction; handler: string; userId: string },
): Promise<TrailEntry['outcome'] | undefined> {
  return (await lastEntry(source, { action: [action], handler, userId }))?.outcome;
}

function placeOf(cursor: string): { at: string; id: number } {
  const [, at = '', id = 0] =
    /^(.*) (\d{1,15})$/.exec(String(decodeCursor(cursor, 'string'))) ?? [];
  return { at, id: Number(id) };
}
