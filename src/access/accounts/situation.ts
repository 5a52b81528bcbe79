// How a user's account stands. Deliveries and the review both ask this file, which only reads.
// The table in docs/accounts.md has the same rows, in the same order.
import { traitsOf } from '../../records/directory/person.js';
import type { AccountSystem } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import type { Conflict } from './conflict.js';
import { type Holding, holdingOf, linkedHoldingOf } from './ownership.js';
import { type Member, usernamesOf } from './people.js';
import type { Sources } from './sources.interface.js';

export type Situation = Pick<Holding, 'link' | 'account' | 'hasAnother'> &
  (
    | { name: 'held' | 'ignored' }
    | { name: 'conflict'; conflict: Conflict }
    // The user is due an account.
    | { name: 'open' | 'closedByUs' | 'locked' | 'lacking' }
    // It is the one that they had before, which that delivery has yet to close.
    | { name: 'behindLeaver'; deliveryId: number }
    // They are not.
    | { name: 'surplus' | 'none' }
  );

export async function situationOf(member: Member, sources: Sources): Promise<Situation> {
  const isDue = member.standing === 'active' && (await sources.wants(member));
  const own = await holdingOf(member, sources);
  const former = isDue && !hasHadAccount(own) ? await formerRecordOf(member, sources) : undefined;
  if (!former) return situationIn(own, member, isDue, sources.system);

  const closing = await sources.openDeliveryOf(former.user.id);
  if (closing) return { name: 'behindLeaver', deliveryId: closing.id };
  const inherited = await linkedHoldingOf(former, sources);
  return situationIn(hasHadAccount(inherited) ? inherited : own, member, isDue, sources.system);
}

function situationIn(
  holding: Holding,
  member: Member,
  isDue: boolean,
  system: AccountSystem,
): Situation {
  const { link, account, changed, namesake, hasAnother } = holding;
  const conflict = (cause: Conflict['cause'], about: Account): Situation => ({
    name: 'conflict',
    conflict: { cause, account: about },
    link,
  });

  if (member.standing === 'held') return { name: 'held', account: account ?? changed ?? namesake };
  if (changed) return conflict('changed', changed);
  if (isIgnored(member, account, system)) return { name: 'ignored' };
  if (isDue) {
    if (account?.active) return { name: 'open', link, account };
    if (!hasHadAccount(holding)) return { name: 'lacking', link };
    if (link?.closedByUs) return { name: 'closedByUs', link, account };
    return namesake ? conflict('unclearOwner', namesake) : { name: 'locked', link, account };
  }
  const isVerified = link?.closedAt != null && !link.hasUnansweredPut;
  if (namesake && member.standing === 'gone' && !isVerified)
    return conflict('unclearOwner', namesake);
  return { name: hasHadAccount(holding) ? 'surplus' : 'none', link, account, hasAnother };
}

/** Whether the system fails to show the open account that our last `put` left, or may have left. */
export function contradictsPut({ link, account }: Situation, { standing }: Member): boolean {
  if (!link) return false;
  // A create that failed is just tried again. But no leaver is done on the word of one read.
  if (link.accountId === null) return !account && standing === 'gone';
  return !link.closedByUs && !(account?.active && String(account.id) === link.accountId);
}

/** A name that was noted before a create is no account yet. */
function hasHadAccount({ link, account }: Holding): boolean {
  return account !== undefined || link?.accountId != null;
}

/** The record under which the same person had an account, before they left. */
async function formerRecordOf(member: Member, sources: Sources): Promise<Member | undefined> {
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
    if (link && (await people.isRehire(member, leaver, link.person))) return leaver;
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
