import { hash } from 'node:crypto';
import { In, IsNull, MoreThanOrEqual } from 'typeorm';
import { excerpt } from '../../../platform/common/text.js';
import { type Readable, slots, type Transaction } from '../../../platform/database/transaction.js';
import type { User } from '../../../records/directory/records.js';
import { foldCase } from '../../../records/directory/rows.js';
import type { Account } from '../../handlers/accounts.interface.js';
import { LinkEntity } from './link.entity.js';

export type Link = Pick<LinkEntity, keyof LinkEntity>;

/** Claims are read before ids, for the reason given at `ownersLink`. */
const LINK_KEYS = ['claimedName', 'accountId', 'userId'] as const;

type LinkKey = (typeof LINK_KEYS)[number];

/** Finds those of one handler's links that have a value. */
export type Links = (key: LinkKey, value: string) => Promise<Link[]>;

export function storedLinks({ manager }: Readable, handler: string): Links {
  return (key, value) => manager.findBy(LinkEntity, { handler, [key]: value });
}

/** The same, with one query for each key's values that will be asked about. A review asks about everyone. */
export async function prefetchedLinks(
  source: Readable,
  handler: string,
  expected: Partial<Record<LinkKey, string[]>>,
): Promise<Links> {
  const found = new Map<string, Link[]>();
  // Not joined by OR, for which SQLite would read the whole table.
  for (const key of LINK_KEYS) {
    const values = expected[key];
    if (!values) continue;
    found.set(key, await source.manager.findBy(LinkEntity, { handler, [key]: In(values) }));
  }
  return (key, value) =>
    expected[key]?.includes(value)
      ? Promise.resolve(found.get(key)?.filter((link) => link[key] === value) ?? [])
      : storedLinks(source, handler)(key, value);
}

export async function usersLinkedSince(
  { manager }: Readable,
  handler: string,
  time: string,
): Promise<string[]> {
  const links = await manager.findBy(LinkEntity, { handler, savedAt: MoreThanOrEqual(time) });
  return links.map(({ userId }) => userId);
}

/** What a link holds of an account that the system has shown. */
export function sighting(
  { id, username, email }: Account,
  user: Pick<User, 'id' | 'username'>,
): Partial<Link> {
  const isErased = user.username === '';
  return {
    accountId: String(id),
    hasNumericId: typeof id === 'number',
    claimedName: null,
    isGone: false,
    ...(isErased
      ? { usernameDigest: digestOf(user.id, username) }
      : { username, email: email ? excerpt(email, 255) : null }),
  };
}

export function digestOf(userId: string, username: string): string {
  return hash('sha256', `${userId} ${foldCase(username)}`);
}

export type NewLink = Pick<Link, 'handler' | 'userId'> & Partial<Link>;

/** Replaces a user's link. It refuses an account or a name that has become someone else's meanwhile. */
export async function saveLink(transaction: Transaction, link: NewLink): Promise<void> {
  await transaction.remove(LinkEntity, [link]);
  const defaults = {
    closedByUs: false,
    hasUnansweredPut: false,
    isLeavingGroups: false,
    isGone: false,
  };
  const row = { ...defaults, ...link, savedAt: new Date().toISOString() };
  const saved = await transaction.insert(LinkEntity, [row], 'ON CONFLICT DO NOTHING RETURNING 1');
  if (saved.length > 0) return;
  throw new Error(`The account ${link.accountId ?? String(link.username)} is another user's`);
}

/** Ends whichever link has this value, since what the system shows has proved it outdated. */
export async function endLink(
  transaction: Transaction,
  handler: string,
  where: Partial<Record<LinkKey, string>>,
): Promise<void> {
  await transaction.manager.delete(LinkEntity, { handler, ...where });
}

/** Notes whether the system has these accounts, unless their links have been saved since a time. */
export async function noteGone(
  transaction: Transaction,
  { handler, since, isGone }: { handler: string; since: string; isGone: boolean },
  userIds: readonly string[],
): Promise<void> {
  await transaction.query(
    `UPDATE oneaccess_links SET is_gone = ${String(isGone)}
     WHERE handler = ? AND saved_at < ? AND user_id IN ${slots(userIds)}`,
    [handler, since, ...userIds],
  );
}

/** An erased user's link is left as it is. */
export async function noteGroups(
  transaction: Transaction,
  { handler, userId, ...changes }: NewLink,
): Promise<void> {
  const where = { handler, userId, usernameDigest: IsNull() };
  await transaction.manager.update(LinkEntity, where, {
    ...changes,
    savedAt: new Date().toISOString(),
  });
}

/** After a restore: the account of a username that a create had claimed may be a newcomer's by now. */
export async function forgetClaims(transaction: Transaction): Promise<void> {
  await transaction.query('DELETE FROM oneaccess_links WHERE account_id IS NULL');
}

/** The account's id stays, so that nobody else is ever given the account. */
export async function forgetInLinks(transaction: Transaction, userId: string): Promise<void> {
  await transaction.query('DELETE FROM oneaccess_links WHERE user_id = ? AND account_id IS NULL', [
    userId,
  ]);
  for (const { handler, username } of await transaction.find(LinkEntity, { userId: [userId] })) {
    await transaction.query(
      `UPDATE oneaccess_links SET username = NULL, email = NULL, person = NULL, group_names = NULL,
         username_digest = COALESCE(?, username_digest) WHERE user_id = ? AND handler = ?`,
      [username && digestOf(userId, username), userId, handler],
    );
  }
}
