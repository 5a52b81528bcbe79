// Which account is whose. What the system shows outweighs what we remember, so a link is checked
// against the account each time. docs/accounts.md has these rules under "Whose account it is".
import { foldCase } from '../../records/directory/rows.js';
import { type AccountSystem, isSameText } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import { digestOf, type Link } from './links/links.js';
import { type Member, usernamesOf } from './people.js';
import type { Sources } from './sources.interface.js';

/** What the system shows of one user. */
export interface Holding {
  /** What we remember, whether or not it still holds. */
  link?: Link;
  account?: Account;
  /** An open account that has their link's id, and no longer looks like theirs. */
  changed?: Account;
  /** An open account that has no owner, and has one of their names without matching. */
  namesake?: Account;
}

export async function holdingOf(member: Member, sources: Sources): Promise<Holding> {
  const linked = await linkedHoldingOf(member, sources);
  if (linked.account ?? linked.changed) return linked;

  // A link whose account is gone proves nothing: it may have been made again.
  const { link } = linked;
  let namesake: Account | undefined;
  for (const account of await ownerlessUnderNamesOf(member, link, sources)) {
    const isNoted =
      link !== undefined && isMadeByNotedCreate(account, link, member, sources.system);
    if (isNoted || (await matches(account, member, link, sources))) return { link, account };
    if (account.active) namesake ??= account;
  }
  return { link, namesake };
}

/** The same, by the id in their link alone. */
export async function linkedHoldingOf(member: Member, sources: Sources): Promise<Holding> {
  const [link] = await sources.links('userId', member.user.id);
  const account = link?.accountId == null ? undefined : await sources.withIdOf(link);
  if (!link || !account) return { link };
  if (looksLikeTheirs(account, link, member, sources.system)) return { link, account };
  // One that is closed or ignored needs nobody. It is left alone, as if theirs were gone.
  const needsAPerson = account.active && !sources.system.ignores(account.username);
  return needsAPerson ? { link, changed: account } : { link };
}

/** The link by which an account is someone's, if there is one that holds. */
export async function ownersLink(
  account: Account,
  { links, people, system }: Pick<Sources, 'links' | 'people' | 'system'>,
): Promise<Link | undefined> {
  // A create may turn its note into an id between the two reads. In the other order, both would miss it.
  const [note] = await links('claimedName', foldCase(account.username));
  const [link] = await links('accountId', String(account.id));
  if (link && hasUsernameLastSeen(account, link)) return link;

  for (const [candidate, holds] of [
    [link, looksLikeTheirs],
    [note, isMadeByNotedCreate],
  ] as const) {
    const [owner] = await people.withIds(candidate ? [candidate.userId] : []);
    if (candidate && owner && holds(account, candidate, owner, system)) return candidate;
  }
  return undefined;
}

/** A system that has gone back to a backup gives its ids out again. */
function looksLikeTheirs(
  account: Account,
  link: Link,
  member: Member,
  system: AccountSystem,
): boolean {
  return (
    account.email === undefined ||
    hasUsernameLastSeen(account, link) ||
    isAmong(account.username, usernamesOf(member, system)) ||
    isAmong(account.email, [member.user.email, link.email])
  );
}

function hasUsernameLastSeen({ username }: Account, link: Link): boolean {
  if (link.usernameDigest) return link.usernameDigest === digestOf(link.userId, username);
  return isAmong(username, [link.username]);
}

/** The create may have failed, and someone else may have got the name since. */
function isMadeByNotedCreate(
  account: Account,
  link: Link,
  member: Member,
  system: AccountSystem,
): boolean {
  if (link.claimedName !== foldCase(account.username)) return false;
  const emails = [member.user.email, link.email];
  return account.email && emails.some(Boolean)
    ? isAmong(account.email, emails)
    : noteStands(link, member, system);
}

/** A noted name ends when they have another, unless its create may yet land. */
export function noteStands(note: Link, member: Member, system: AccountSystem): boolean {
  return (
    note.hasUnansweredPut || isAmong(note.claimedName, usernamesOf(member, system).slice(0, 1))
  );
}

async function ownerlessUnderNamesOf(
  member: Member,
  link: Link | undefined,
  sources: Sources,
): Promise<Account[]> {
  const noted = link?.claimedName && link.username ? [link.username] : [];
  const accounts: Account[] = [];
  for (const username of new Set([...noted, ...usernamesOf(member, sources.system)])) {
    const account = sources.system.ignores(username) ? undefined : await sources.named(username);
    if (!account) continue;
    const ownerId = (await ownersLink(account, sources))?.userId ?? member.user.id;
    if (ownerId === member.user.id) accounts.push(account);
  }
  return accounts;
}

async function matches(
  { active, email, username }: Account,
  { user }: Member,
  link: Link | undefined,
  sources: Sources,
): Promise<boolean> {
  // After a verified close, the username is free for anyone.
  const isNameEnough = sources.trustsUsernames && link?.closedAt == null;
  if (!active || !(email === undefined ? isNameEnough : isAmong(email, [user.email, link?.email])))
    return false;
  const holders = (await sources.roster('usernames')).idsUnder([foldCase(username)]);
  return holders.every((id) => id === user.id);
}

function isAmong(text: string | null, others: readonly (string | null | undefined)[]): boolean {
  return others.some((other) => text && other && isSameText(text, other));
}
