// Which account is whose. What the system shows outweighs what we remember, so a link is checked
// against the account each time. docs/accounts.md has these rules under "Whose account it is".
import { foldCase } from '../../records/directory/rows.js';
import { type AccountSystem, isSameText } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import { caughtUpAt } from './delays.js';
import { digestOf, type Link } from './links/links.js';
import { type Member, usernamesOf } from './people.js';
import type { Sources } from './sources.interface.js';

/** What the system shows of one user. */
export interface Holding {
  /** What we remember, whether or not it still holds. */
  link?: Link;
  account?: Account;
  /** Whether a leaver has a second open account, whose turn comes when this one is closed. */
  hasAnother?: boolean;
  /** An open account that has their link's id, and no longer looks like theirs. */
  changed?: Account;
  /** An open account that has no owner, and has one of their names without matching. */
  namesake?: Account;
}

export async function holdingOf(member: Member, sources: Sources): Promise<Holding> {
  const linked = await linkedHoldingOf(member, sources);
  const { link, account, changed } = linked;
  if (changed ?? (account && member.standing !== 'gone')) return linked;

  // Their account may have been made again, and then a leaver's link proves too little even if it holds.
  const named = await underNamesOf(member, linked, sources);
  if (account?.active) return { link, account, hasAnother: named.account !== undefined };
  return named.account
    ? { link, account: named.account }
    : { link, account, namesake: named.namesake };
}

/** The same, by the id in their link alone. */
export async function linkedHoldingOf(member: Member, sources: Sources): Promise<Holding> {
  const [link] = await sources.links('userId', member.user.id);
  const account = link?.accountId == null ? undefined : await sources.withIdOf(link);
  if (!link || !account) return { link };
  if (looksLikeTheirs(account, link, member, sources.system)) {
    // Only another email gives cause to ask.
    const hasOtherEmail = account.email && !isAmong(account.email, [link.email]);
    const [note] = hasOtherEmail
      ? await sources.links('claimedName', foldCase(account.username))
      : [];
    return isNotedInstead(account, link, note) ? { link } : { link, account };
  }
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
  if (link && isNotedInstead(account, link, note)) return note;
  // Just after a `put`, a read may still show the username and email from before it.
  if (link && (hasUsernameLastSeen(account, link) || caughtUpAt(link))) return link;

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
    isAmong(account.email, [member.user.email, link.email]) ||
    // With another email as well, it may be a stranger's whose name they have taken.
    (!(account.email && link.email) && isAmong(account.username, usernamesOf(member, system)))
  );
}

/** A newcomer's create may have got a leaver's id as well as their username, and no answer. */
function isNotedInstead({ email = null }: Account, link: Link, note: Link | undefined): boolean {
  return isAmong(email, [note?.email]) && !isAmong(email, [link.email]);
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

/** The account that matches by one of their names, apart from their linked one. */
async function underNamesOf(
  member: Member,
  { link, account: linked }: Holding,
  sources: Sources,
): Promise<Pick<Holding, 'account' | 'namesake'>> {
  const { system } = sources;
  const remembered = link?.username ? [link.username] : [];
  let namesake: Account | undefined;
  for (const username of new Set([...remembered, ...usernamesOf(member, system)])) {
    if (system.ignores(username) || isAmong(username, [linked?.username])) continue;
    const account = await sources.named(username);
    const ownerId = account && (await ownersLink(account, sources))?.userId;
    const isOthers = ownerId !== undefined && ownerId !== member.user.id;
    if (!account || isOthers || account.id === linked?.id) continue;

    if (link && isMadeByNotedCreate(account, link, member, system)) return { account };
    if (!account.active) continue;
    const others = await othersNamed(username, member, sources);
    if (
      matches(account, member, link, sources) &&
      (await isOnlyClaimant(member, others, account, sources))
    )
      return { account };
    // It casts no doubt if another user has that name, and they have their own account or are that user by now.
    const isExplained = linked
      ? others.length > 0
      : await isBackAs(member, others, username, sources);
    if (!isExplained) namesake ??= account;
  }
  return { namesake };
}

function matches(
  { email }: Account,
  { user }: Member,
  link: Link | undefined,
  { trustsUsernames }: Sources,
): boolean {
  // After a verified close, the username is free for anyone.
  if (email === undefined) return trustsUsernames && link?.closedAt == null;
  return isAmong(email, [user.email, link?.email]);
}

/** Whether none of the others who have had an account's username can be its owner instead. */
async function isOnlyClaimant(
  member: Member,
  others: Member[],
  { email, username }: Account,
  sources: Sources,
): Promise<boolean> {
  // To close a leaver's account, it is enough that the email tells them from the others.
  const isToldApart = ({ user: other }: Member): boolean =>
    Boolean(member.standing === 'gone' && email && other.email && !isSameText(email, other.email));
  for (const other of others) {
    if (!isToldApart(other) && !(await isBackAs(other, [member], username, sources))) return false;
  }
  return true;
}

/** Whether a leaver has returned as one of these users, under that username. The later record speaks for both. */
async function isBackAs(
  leaver: Member,
  users: Member[],
  username: string,
  { people, system }: Sources,
): Promise<boolean> {
  if (leaver.standing !== 'gone') return false;
  for (const later of users.filter((user) => isAmong(username, usernamesOf(user, system)))) {
    if (await people.isRehire(later, leaver, leaver.person)) return true;
  }
  return false;
}

/** The other users who have a username, or had it when they left or before their last rename. */
async function othersNamed(
  username: string,
  { user }: Member,
  sources: Sources,
): Promise<Member[]> {
  const ids = (await sources.roster('usernames')).idsUnder([foldCase(username)]);
  return sources.people.withIds(ids.filter((id) => id !== user.id));
}

function isAmong(text: string | null, others: readonly (string | null | undefined)[]): boolean {
  return others.some((other) => text && other && isSameText(text, other));
}
