// What other folders need of the directory's tables beyond `DirectoryService`: tombstones too, or
// inside a transaction.
import { type DataSource, In, IsNull, MoreThan, Not, Raw } from 'typeorm';
import { NotFoundError, StateError } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/text.js';
import { isPostgres } from '../../platform/database/is-postgres.js';
import { type Page, pageOf, type PageQuery } from '../../platform/database/page.js';
import type { Queryable, Transaction } from '../../platform/database/transaction.js';
import { matchesSearch } from './directory.conditions.js';
import type { RecordKind } from './record-kind.interface.js';
import { USERS } from './record.kinds.js';
import type { DirectoryRecord, Organization, Row, User } from './records.js';

/** The rows, live or deleted, that have one of the ids or one of the usernames or codes. */
export async function storedRows<R extends DirectoryRecord>(
  { manager }: DataSource,
  kind: RecordKind<R>,
  ids: readonly string[],
  keys: readonly string[] = [],
): Promise<Row<R>[]> {
  if (ids.length + keys.length === 0) return [];
  const conditions: object[] = [{ id: In(ids) }, { [kind.key]: In(keys) }];
  return manager.findBy(kind.entity, conditions.slice(0, keys.length > 0 ? 2 : 1));
}

/** Tombstones too, a page at a time. */
export async function* userRows(
  { manager }: DataSource,
  group: 'everyone' | 'inactive',
): AsyncGenerator<Row<User>[]> {
  for (let after: string | undefined = ''; after !== undefined;) {
    // As one expression, so that the database walks the ids once and sorts nothing.
    const isInactive = Raw((disabled) => `(${disabled} OR deleted_at IS NOT NULL)`);
    const where = { id: MoreThan(after), ...(group === 'inactive' && { disabled: isInactive }) };
    const rows: Row<User>[] = await manager.find(USERS.entity, {
      where,
      order: { id: 'ASC' },
      take: 250,
    });
    yield rows;
    after = rows.at(-1)?.id;
  }
}

/**
 * The deleted users whom a search finds by what their tombstones keep, which is the id and the username.
 *
 * @param alsoIds Those whom it has found by what they were.
 */
export function deletedUsersLike(
  reader: DataSource,
  { q, ...range }: PageQuery & { q: string },
  alsoIds: readonly string[],
): Promise<Page<Row<User>>> {
  const [matches, parameters] = matchesSearch('user', q, isPostgres(reader));
  const query = reader
    .createQueryBuilder(USERS.entity, 'record')
    .where(`record.deleted_at IS NOT NULL AND (${matches} OR record.id IN (:...ids))`, {
      ...parameters,
      ids: ['', ...alsoIds],
    });
  return pageOf(query, { column: 'record.id', keyOf: ({ id }) => id, keyType: 'string' }, range);
}

/** The one user whom an operator can mean by a username or an id. A username's present holder goes first. */
export async function userNamed(reader: DataSource, text: string): Promise<Row<User>> {
  const name = excerpt(text, 255);
  const rows = name ? await storedRows(reader, USERS, [name], [name]) : [];
  const isInUse = rows.some(({ username, deletedAt }) => username === name && !deletedAt);
  const [user, ...others] = rows.filter(
    ({ id, deletedAt }) => id === name || !isInUse || !deletedAt,
  );
  if (!user) throw new NotFoundError({ code: 'noUserNamed', user: name });
  if (others.length === 0) return user;
  const ids = [user, ...others].map(({ id }) => id).join(', ');
  throw new StateError({ code: 'userAmbiguous', user: name, ids });
}

export function liveRows<R extends DirectoryRecord>(
  { manager }: DataSource,
  kind: RecordKind<R>,
): Promise<Row<R>[]> {
  const isLive: object = { deletedAt: IsNull() };
  return manager.findBy(kind.entity, isLive);
}

/** The ids of the users whom we disabled ourselves, and whom no callback has enabled since. */
export async function usersDisabledByUs({ manager }: DataSource): Promise<Set<string>> {
  const where = { disabled: true, disabledAs: Not(IsNull()) };
  const users = await manager.find(USERS.entity, { select: { id: true }, where });
  return new Set(users.map(({ id }) => id));
}

type OrganizationLink = Pick<Organization, 'id' | 'code' | 'parentId'>;

/** Every live organization with its parent, in id order. */
export async function organizationLinks(source: Queryable): Promise<OrganizationLink[]> {
  return (await source.query(
    'SELECT id, code, parent_id AS "parentId" FROM oneaccess_organizations WHERE deleted_at IS NULL ORDER BY id',
  )) as OrganizationLink[];
}

export function storedUsers(
  transaction: Transaction,
  ids: readonly string[],
): Promise<Row<User>[]> {
  return transaction.find(USERS.entity, { id: ids });
}

export async function storedUser(
  transaction: Transaction,
  id: string,
): Promise<Row<User> | undefined> {
  return (await transaction.find(USERS.entity, { id: [excerpt(id)] }))[0];
}

/** Leaves only the id and the times of a deleted user. */
export function eraseTombstone(transaction: Transaction, tombstone: Row<User>): Promise<void> {
  const blank = { username: '', formerKey: null, searchText: '', disabled: false };
  return transaction.update(USERS.entity, tombstone, blank);
}
