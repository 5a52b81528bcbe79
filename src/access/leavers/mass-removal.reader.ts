import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../../platform/common/errors.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { isPostgres } from '../../platform/database/is-postgres.js';
import { MAX_LIMIT, type Page, pageOf, type PageQuery } from '../../platform/database/page.js';
import { matchesSearch } from '../../records/directory/directory.conditions.js';
import { ownNameOf } from '../../records/directory/names.js';
import { ORGANIZATIONS, USERS } from '../../records/directory/record.kinds.js';
import { storedRows } from '../../records/directory/stored-records.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { IS_AUTOMATIC_HOLD } from './brake.js';
import { type Brake, IS_LAST_ENTRY, LeaverEntity } from './leaver.entity.js';
import { IS_OPEN } from './revocation.entity.js';
import { judge, STANDING } from './standing.js';

export interface RemovedGroup {
  /** Null for those who were in no organization. */
  id: string | null;
  name: string | null;
  held: number;
  /** How many of those held are active again. */
  returned: number;
}

export interface MassRemoval {
  /** When the first leaver was held. */
  startedAt: string;
  /** From when it is released by itself. Null if it waits for a person, however long that takes. */
  releasesAt: string | null;
  /** The people who got through before that. */
  passed: number;
  /** How many of those are active again. */
  passedAndReturned: number;
  held: number;
  /** How many of those held are active again, and will not be closed. */
  returned: number;
  /** How many a release closes: the held who are still gone, unless an operator has skipped them. */
  closing: number;
  /** The place in the journal up to which these were counted. A release that is given it closes nobody who left later. */
  through: number;
  /** Those held, by primary organization, the largest group first. */
  organizations: RemovedGroup[];
}

export interface RemovedPerson extends Pick<
  LeaverEntity,
  'userId' | 'username' | 'how' | 'receivedAt' | 'organizationId'
> {
  /** Null if they have none, or the journal no longer has their delete. */
  name: string | null;
  /** False if they got through before the brake. */
  held: boolean;
  /** Whether they are active again. */
  returned: boolean;
  /** Whether a release closes them. */
  closing: boolean;
  /** Whether another user, who is active, has their username. */
  usernameTaken: boolean;
  /** Whether they were deleted, and a create of the same username got their id. */
  reusedId: boolean;
}

export interface RemovedFilter extends PageQuery {
  returned?: boolean;
  closing?: boolean;
  /** As in a search of the directory. */
  q?: string;
}

const AUTOMATIC_HOLD_MS = 86_400_000;

// Conditions on `entry`, which is a person's last.
const IS_BACK = `(SELECT ${STANDING} FROM oneaccess_users record WHERE record.id = entry.user_id) = 'active'`;
const IS_SKIPPED = `EXISTS (SELECT 1 FROM oneaccess_revocations WHERE leaver = entry.id) AND NOT EXISTS (
  SELECT 1 FROM oneaccess_leavers own WHERE own.user_id = entry.user_id AND COALESCE(own.brake, '') = 'held'
    AND EXISTS (SELECT 1 FROM oneaccess_revocations WHERE leaver = own.id AND ${IS_OPEN}))`;
const IS_CLOSING = `entry.brake = 'held' AND NOT (${IS_BACK}) AND NOT (${IS_SKIPPED})`;

/** Reads the mass removal that is being held, which is a part of the ledger. */
@Injectable()
export class MassRemovalReader {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
    private readonly settings: Settings,
  ) {}

  /** Null if there is none. */
  async startedAt(): Promise<string | null> {
    return (await this.first('held'))?.receivedAt ?? null;
  }

  /** Null unless the automatic limit began a hold, and is still the setting. */
  async releasesAt(): Promise<string | null> {
    const startedAt = this.settings.leaverLimit === 'auto' && (await this.startedAt());
    if (!startedAt || !(await IS_AUTOMATIC_HOLD.read(this.database.reader))) return null;
    return new Date(Date.parse(startedAt) + AUTOMATIC_HOLD_MS).toISOString();
  }

  /**
   * Throws if there is none.
   *
   * @param upTo Leaves out whoever left after this place in the journal.
   */
  async get(upTo = Infinity): Promise<MassRemoval> {
    const through = Math.min(upTo, await this.journal.position());
    const startedAt = await this.startedAt();
    if (!startedAt) throw new NotFoundError({ code: 'noMassRemoval' });
    const groups = await this.database.reader.query<
      (RemovedGroup & Pick<MassRemoval, 'passed' | 'passedAndReturned'>)[]
    >(
      `SELECT entry.organization_id AS id, MAX(NULLIF(organization.name, '')) AS name,
         CAST(COUNT(*) FILTER (WHERE brake = 'passed') AS INTEGER) AS passed,
         CAST(COUNT(*) FILTER (WHERE brake = 'passed' AND ${IS_BACK}) AS INTEGER) AS "passedAndReturned",
         CAST(COUNT(*) FILTER (WHERE brake = 'held') AS INTEGER) AS held,
         CAST(COUNT(*) FILTER (WHERE brake = 'held' AND ${IS_BACK}) AS INTEGER) AS returned
       FROM oneaccess_leavers entry
         LEFT JOIN oneaccess_organizations organization ON organization.id = entry.organization_id
       WHERE brake IN ('passed', 'held') AND entry.sequence <= ${through} AND ${IS_LAST_ENTRY}
       GROUP BY entry.organization_id ORDER BY held DESC, id`,
    );
    const unnamed = groups.flatMap(({ id, name }) => (id && !name ? id : []));
    const deleted = await this.journal.beforeDelete(ORGANIZATIONS, unnamed.slice(0, MAX_LIMIT));
    for (const group of groups) group.name ??= deleted.get(group.id ?? '')?.name ?? null;
    const total = (name: 'passed' | 'passedAndReturned' | 'held' | 'returned'): number =>
      groups.reduce((sum, group) => sum + group[name], 0);
    return {
      startedAt,
      releasesAt: await this.releasesAt(),
      passed: total('passed'),
      passedAndReturned: total('passedAndReturned'),
      held: total('held'),
      returned: total('returned'),
      closing: await this.countClosing({ through }),
      through,
      organizations: groups
        .filter(({ held }) => held > 0)
        .map(({ passed, passedAndReturned, ...group }) => group),
    };
  }

  /** It stops counting at the `limit`. */
  async countClosing({
    limit = Number.MAX_SAFE_INTEGER,
    through = Number.MAX_SAFE_INTEGER,
  }): Promise<number> {
    const [row] = await this.database.reader.query<{ count: unknown }[]>(
      `SELECT COUNT(*) AS count FROM (
         SELECT 1 FROM oneaccess_leavers entry
         WHERE ${IS_CLOSING} AND entry.sequence <= ${through} AND ${IS_LAST_ENTRY} LIMIT ${limit}) AS page`,
    );
    return Number(row?.count);
  }

  /** In the order in which they left. */
  async people(filter: RemovedFilter): Promise<Page<RemovedPerson>> {
    const firsts = [await this.first('passed'), await this.first('held')];
    const [start] = firsts.flatMap((entry) => entry?.id ?? []).sort();
    if (start === undefined) return { items: [], nextCursor: null };
    const query = this.database.reader
      .createQueryBuilder(LeaverEntity, 'entry')
      // As an expression, so that a page walks the ids and does not sort the whole removal.
      .where(`COALESCE(brake, '') IN ('passed', 'held') AND ${IS_LAST_ENTRY}`);
    if (filter.cursor === undefined) query.andWhere('entry.id >= :start', { start });
    if (filter.returned !== undefined) query.andWhere(`(${IS_BACK}) = ${String(filter.returned)}`);
    if (filter.closing !== undefined) query.andWhere(`(${IS_CLOSING}) = ${String(filter.closing)}`);
    if (filter.q) {
      const [matches, parameters] = matchesSearch(
        'user',
        filter.q,
        isPostgres(this.database.reader),
      );
      const isFound = `EXISTS (SELECT 1 FROM oneaccess_users record WHERE record.id = entry.user_id AND ${matches})`;
      const ids = ['', ...(await this.journal.deletedUserIds(filter.q))];
      query.andWhere(`(${isFound} OR entry.user_id IN (:...ids))`, { ...parameters, ids });
    }
    const keyset = {
      column: 'entry.id',
      keyOf: ({ id }: LeaverEntity) => id,
      keyType: 'string',
    } as const;
    const page = await pageOf(query, keyset, filter);
    return { ...page, items: await this.describe(page.items) };
  }

  private async describe(entries: readonly LeaverEntity[]): Promise<RemovedPerson[]> {
    if (entries.length === 0) return [];
    const { reader } = this.database;
    const userIds = entries.map(({ userId }) => userId);
    const users = new Map((await storedRows(reader, USERS, userIds)).map((row) => [row.id, row]));
    const deleted = await this.journal.beforeDelete(USERS, userIds);
    const closing = await reader
      .createQueryBuilder(LeaverEntity, 'entry')
      .whereInIds(entries.map(({ id }) => id))
      .andWhere(`(${IS_CLOSING}) = true`)
      .getMany();
    const asked = entries.map((entry) => ({
      entry,
      userId: entry.userId,
      usernames: [entry.username],
    }));
    return (await judge(reader, asked)).map(({ entry, standing, namesakes }) => {
      const { userId, username, how, receivedAt, organizationId, brake } = entry;
      const user = users.get(userId);
      const record = user?.deletedAt ? deleted.get(userId) : user;
      return {
        ...{ userId, username, how, receivedAt, organizationId },
        name: (record && ownNameOf(record)) ?? null,
        held: brake === 'held',
        returned: standing === 'active',
        closing: closing.some(({ id }) => id === entry.id),
        usernameTaken: namesakes.includes('active'),
        reusedId:
          user !== undefined &&
          !user.deletedAt &&
          (how === 'deleted' || user.createdAt > receivedAt),
      };
    });
  }

  private first(brake: Brake): Promise<LeaverEntity | null> {
    return this.database.reader.manager.findOne(LeaverEntity, {
      where: { brake },
      order: { id: 'ASC' },
    });
  }
}
