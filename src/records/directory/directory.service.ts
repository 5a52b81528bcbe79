import { Inject, Injectable } from '@nestjs/common';
import type { SelectQueryBuilder } from 'typeorm';
import { isStorable } from '../../platform/common/text.js';
import { Database } from '../../platform/database/database.js';
import { isPostgres } from '../../platform/database/is-postgres.js';
import {
  decodeCursor,
  DEFAULT_LIMIT,
  type Page,
  pageOf,
  type PageQuery,
} from '../../platform/database/page.js';
import {
  hasAttribute,
  hasEmail,
  inNoLiveOrganization,
  matchesSearch,
  memberOfSubtree,
  PARENT_IS_MISSING,
} from './directory.conditions.js';
import type { OrganizationFilter, UserFilter } from './directory.filters.js';
import type { RecordKind } from './record-kind.interface.js';
import { ORGANIZATIONS, USERS } from './record.kinds.js';
import type { DirectoryRecord, Organization, Row, User } from './records.js';
import { toRecord } from './rows.js';

/** Reads the users and organizations that are committed and not deleted. Lists are in id order. */
@Injectable()
export class DirectoryService {
  constructor(@Inject(Database) private readonly database: Pick<Database, 'reader'>) {}

  getUser(id: string): Promise<User | null> {
    return this.get(USERS, id);
  }

  getOrganization(id: string): Promise<Organization | null> {
    return this.get(ORGANIZATIONS, id);
  }

  async listUsers(filter: UserFilter = {}): Promise<Page<User>> {
    const { username, email, mobile, organizationId, recursive, disabled, orphaned } = filter;
    const query = this.live(USERS, filter.q);
    const onPostgres = isPostgres(this.database.reader);
    if (email !== undefined) query.andWhere(...hasEmail(email, onPostgres));
    if (mobile !== undefined) query.andWhere('record.mobile = :mobile', { mobile });
    const attributes = Object.entries(filter.attributes ?? {});
    for (const [index, [name, value]] of attributes.entries()) {
      query.andWhere(...hasAttribute(name, String(value), index, onPostgres));
    }
    if (username !== undefined) query.andWhere('record.username = :username', { username });
    if (disabled !== undefined) {
      const isLookUp = (username ?? email ?? mobile) !== undefined;
      // Given a comparison, SQLite would walk the index on `disabled` and pass over the look-up's own.
      if (isLookUp) query.andWhere(holds(disabled, 'record.disabled'));
      else query.andWhere('record.disabled = :disabled', { disabled });
    }
    if (orphaned !== undefined) query.andWhere(holds(orphaned, inNoLiveOrganization(onPostgres)));
    if (organizationId === undefined) return this.page(USERS, query, filter);
    query.setParameters({ organizationId });
    if (recursive) {
      const { q, cursor, limit = DEFAULT_LIMIT } = filter;
      const isOnlyFilter =
        !q &&
        attributes.length === 0 &&
        (username ?? email ?? mobile ?? disabled ?? orphaned) === undefined;
      const position = cursor === undefined ? '' : decodeCursor(cursor, 'string');
      query.andWhere(memberOfSubtree(isOnlyFilter), { position, members: limit + 1 });
      return this.page(USERS, query, filter);
    }
    query
      .innerJoin('oneaccess_memberships', 'member', 'member.user_id = record.id')
      .andWhere('member.organization_id = :organizationId');
    return this.page(USERS, query, filter, 'member.user_id');
  }

  listOrganizations(filter: OrganizationFilter = {}): Promise<Page<Organization>> {
    const { code, parentId, root, orphaned } = filter;
    const query = this.live(ORGANIZATIONS, filter.q);
    if (code !== undefined) query.andWhere('record.code = :code', { code });
    if (parentId !== undefined) query.andWhere('record.parent_id = :parentId', { parentId });
    if (root !== undefined) query.andWhere(holds(root, 'record.parent_id IS NULL'));
    if (orphaned !== undefined) query.andWhere(holds(orphaned, PARENT_IS_MISSING));
    return this.page(ORGANIZATIONS, query, filter);
  }

  /** Root first, without the organization itself. It stops at a parent that is unknown or deleted. */
  async ancestors(organizationId: string): Promise<Organization[]> {
    const path = new Map<string, Organization>();
    // Read while others write, the path could close on itself.
    for (let id: string | null = organizationId; id !== null && !path.has(id);) {
      const organization = await this.getOrganization(id);
      if (organization) path.set(id, organization);
      id = organization?.parentId ?? null;
    }
    return [...path.values()].slice(1).reverse();
  }

  async count(): Promise<{ users: number; organizations: number }> {
    const [users, organizations] = await Promise.all([
      this.countLive(USERS),
      this.countLive(ORGANIZATIONS),
    ]);
    return { users, organizations };
  }

  private async countLive<R extends DirectoryRecord>(kind: RecordKind<R>): Promise<number> {
    const row = await this.live(kind).select('COUNT(*)', 'count').getRawOne<{ count: unknown }>();
    return Number(row?.count);
  }

  private async get<R extends DirectoryRecord>(kind: RecordKind<R>, id: string): Promise<R | null> {
    if (!isStorable(id)) return null;
    const row = await this.live(kind).andWhere('record.id = :id', { id }).getOne();
    return row && toRecord(kind, row);
  }

  private live<R extends DirectoryRecord>(
    kind: RecordKind<R>,
    q?: string,
  ): SelectQueryBuilder<Row<R>> {
    const query = this.database.reader
      .createQueryBuilder(kind.entity, 'record')
      .where('record.deleted_at IS NULL');
    return q
      ? query.andWhere(...matchesSearch(kind.noun, q, isPostgres(this.database.reader)))
      : query;
  }

  private async page<R extends DirectoryRecord>(
    kind: RecordKind<R>,
    query: SelectQueryBuilder<Row<R>>,
    range: PageQuery,
    column = 'record.id',
  ): Promise<Page<R>> {
    const page = await pageOf(query, { column, keyOf: (row) => row.id, keyType: 'string' }, range);
    return { ...page, items: page.items.map((row) => toRecord(kind, row)) };
  }
}

function holds(wanted: boolean, condition: string): string {
  return wanted ? condition : `NOT (${condition})`;
}
