import { In, MoreThanOrEqual } from 'typeorm';
import type { Readable, Transaction } from '../../platform/database/transaction.js';
import { foldCase } from '../../records/directory/rows.js';
import type { Account } from '../handlers/accounts.interface.js';
import { LinkEntity } from './link.entity.js';

export type Link = Pick<LinkEntity, keyof LinkEntity>;

/** Claims are read before ids, for the reason given at `ownerOf`. */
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

/** A create may turn its claim into an id between the two reads. In the other order, both would miss it. */
export async function ownerOf(links: Links, { id, username }: Account): Promise<Link | undefined> {
  const [claim] = await links('claimedName', foldCase(username));
  const [owner] = await links('accountId', String(id));
  return owner ?? claim;
}

/** What a link holds of an account that the system has shown. */
export function linkTo({ id, username }: Account): Partial<Link> {
  return { accountId: String(id), hasNumericId: typeof id === 'number', username };
}

/**
 * Replaces a user's link. It refuses an account or a name that has become someone else's meanwhile.
 *
 * @param from The leaver whose link this was.
 */
export async function saveLink(
  transaction: Transaction,
  link: Pick<Link, 'handler' | 'userId'> & Partial<Link>,
  from = link.userId,
): Promise<void> {
  const { handler } = link;
  await transaction.remove(LinkEntity, [link, { handler, userId: from }]);
  const row = { closedByUs: false, ...link, savedAt: new Date().toISOString() };
  const saved = await transaction.insert(LinkEntity, [row], 'ON CONFLICT DO NOTHING RETURNING 1');
  if (saved.length > 0) return;
  throw new Error(`The account ${link.accountId ?? String(link.username)} is another user's`);
}

/** Removes a link if the system has never shown its account: a create that did not happen, or a mistyped id. */
export async function removeUnprovenLink(
  transaction: Transaction,
  { handler, userId }: Pick<Link, 'handler' | 'userId'>,
): Promise<void> {
  await transaction.query(
    'DELETE FROM oneaccess_links WHERE handler = ? AND user_id = ? AND has_numeric_id IS NULL',
    [handler, userId],
  );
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
  await transaction.query(
    'UPDATE oneaccess_links SET username = NULL, person = NULL WHERE user_id = ?',
    [userId],
  );
}
