// Which account is a user's, and how it stands. Deliveries and the review both ask this file, which
// only reads. The table in docs/accounts.md has the same rows, in the same order.
import { traitsOf } from '../../records/directory/person.js';
import { foldCase } from '../../records/directory/rows.js';
import type { lastDeliveryOf } from '../deliveries/queue/open-deliveries.js';
import { type AccountQuery, type AccountSystem, isSameText } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import { type Link, type Links, ownerOf } from './links.js';
import { type Member, type People, usernamesOf } from './people.js';
import type { Roster, Rosters } from './roster.js';

/** Where the facts come from. A delivery asks the system, and the review looks in its list. */
export interface Sources {
  system: AccountSystem;
  people: People;
  links: Links;
  find(query: AccountQuery): Promise<Account | undefined>;
  wants(member: Member): Promise<boolean>;
  roster(name: keyof Rosters): Promise<Roster>;
  openDeliveryOf(userId: string): ReturnType<typeof lastDeliveryOf>;
  /** Whether the username is enough for a match, in a system that keeps no emails. */
  trustsUsernames: boolean;
}

/** An account that the receiver must leave to a person, and why. */
export interface Conflict {
  cause: 'unclearOwner' | 'nameTaken' | 'nameIgnored' | 'unknownId';
  account?: Account;
  /** Whose account it is, if it has an owner. */
  ownerId?: string;
}

export type Situation = { account?: Account; link?: Link } & (
  | { name: 'ignored' | 'held' }
  // The user is due an account.
  | { name: 'locked' | 'open' | 'closedByUs' | 'lacking' }
  // It is the one that they had before, which that delivery has yet to close.
  | { name: 'behindLeaver'; deliveryId: number }
  // They are not.
  | { name: 'surplus' | 'none' }
  | { name: 'conflict'; conflict: Conflict }
);

export async function situationOf(member: Member, sources: Sources): Promise<Situation> {
  const { standing } = member;
  const isDue = standing === 'active' && (await sources.wants(member));
  const own = await linkedAccount(member.user.id, sources);
  const ownerless = own ? [] : await ownerlessUnderNamesOf(member, sources);
  const match = await matchAmong(ownerless, member, sources);
  const formerId = isDue && !own && !match ? await formerRecordOf(member, sources) : undefined;
  const closing = formerId && (await sources.openDeliveryOf(formerId));
  if (closing) return { name: 'behindLeaver', deliveryId: closing.id };
  const inherited = formerId === undefined ? undefined : await linkedAccount(formerId, sources);
  const known = own ?? inherited ?? { account: match, link: undefined };
  const { account, link } = known;

  if (standing === 'held') return { name: 'held', account: account ?? ownerless[0] };
  if (isIgnored(member, account, sources.system)) return { name: 'ignored' };
  if (link?.hasNumericId === null && !account) return conflict({ cause: 'unknownId' }, link);
  if (isDue) {
    if (account?.active) return { name: 'open', ...known };
    if (link) return { name: link.closedByUs ? 'closedByUs' : 'locked', ...known };
    return { name: 'lacking' };
  }
  if (account ?? link) return { name: 'surplus', ...known };
  const [doubtful] = standing === 'gone' ? ownerless : [];
  return doubtful ? conflict({ cause: 'unclearOwner', account: doubtful }) : { name: 'none' };
}

/** What stands between a user and their username: nothing, an account to set aside, or a conflict. */
export async function obstacleTo(
  username: string,
  { user }: Member,
  account: Account | undefined,
  sources: Sources,
): Promise<{ toSetAside?: Account; conflict?: Conflict }> {
  const { system, links, people } = sources;
  if (account && isSameText(account.username, username)) return {};
  if (system.ignores(username)) return { conflict: { cause: 'nameIgnored' } };
  const holder = await sources.find({ username });
  const [claim] = await links('claimedName', foldCase(username));
  const ownerId = (holder ? await ownerOf(links, holder) : claim)?.userId;
  if (!holder && (ownerId ?? user.id) === user.id) return {};
  if (ownerId === undefined) return { conflict: { cause: 'unclearOwner', account: holder } };
  const [owner] = await people.withIds([ownerId]);
  return owner?.standing === 'gone' && holder?.active === false && system.canSetAside
    ? { toSetAside: holder }
    : { conflict: { cause: 'nameTaken', account: holder, ownerId } };
}

type Linked = { link: Link; account?: Account } | undefined;

/** Nothing for a create that was noted and never happened. */
async function linkedAccount(userId: string, sources: Sources): Promise<Linked> {
  const [link] = await sources.links('userId', userId);
  if (!link) return undefined;
  const { accountId: id, hasNumericId, username } = link;
  if (id === null) {
    const account = await sources.find({ username: username as string });
    const owner = account && (await ownerOf(sources.links, account));
    return owner?.userId === link.userId ? { link, account } : undefined;
  }
  const account = await sources.find({ id: hasNumericId ? Number(id) : id });
  const mayBeNumber = !account && hasNumericId === null && String(Number.parseInt(id)) === id;
  return { link, account: mayBeNumber ? await sources.find({ id: Number(id) }) : account };
}

async function ownerlessUnderNamesOf(member: Member, sources: Sources): Promise<Account[]> {
  const accounts: Account[] = [];
  for (const username of new Set(usernamesOf(member, sources.system))) {
    const account = sources.system.ignores(username) ? undefined : await sources.find({ username });
    if (account?.active && !(await ownerOf(sources.links, account))) accounts.push(account);
  }
  return accounts;
}

async function matchAmong(
  accounts: readonly Account[],
  { user }: Member,
  sources: Sources,
): Promise<Account | undefined> {
  for (const account of accounts) {
    const { email, username } = account;
    const isTheirs =
      email === undefined ? sources.trustsUsernames : email && isSameText(email, user.email ?? '');
    if (!isTheirs) continue;
    const holders = (await sources.roster('usernames')).idsUnder([foldCase(username)]);
    if (holders.every((id) => id === user.id)) return account;
  }
  return undefined;
}

/** The id under which the same person had an account, before they left. */
async function formerRecordOf(member: Member, sources: Sources): Promise<string | undefined> {
  const { people, links } = sources;
  const { user } = member;
  const ids = (await sources.roster('leavers')).idsUnder(traitsOf(user, [user.username]));
  // Of someone's several records, the one with the same username goes first, and then the newest.
  const rank = (leaver: Member): string =>
    `${Number(usernamesOf(leaver).includes(user.username))} ${leaver.user.createdAt}`;
  const leavers = (await people.withIds(ids))
    .filter((leaver) => leaver.standing !== 'active' && leaver.user.id !== user.id)
    .sort((left, right) => rank(right).localeCompare(rank(left)));
  for (const leaver of leavers) {
    const [link] = await links('userId', leaver.user.id);
    if (link && (await people.isRehire(member, leaver, link.person))) return link.userId;
  }
  return undefined;
}

/** Without an account it goes by their name, so that none is made which would never be closed. */
function isIgnored(member: Member, account: Account | undefined, system: AccountSystem): boolean {
  if (account) return system.ignores(account.username);
  const usernames = usernamesOf(member, system);
  const relevant = member.standing === 'active' ? usernames.slice(0, 1) : usernames;
  return relevant.some((username) => system.ignores(username));
}

function conflict(details: Conflict, link?: Link): Situation {
  return { name: 'conflict', conflict: details, link };
}
