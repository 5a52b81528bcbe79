import { foldCase } from '../../records/directory/rows.js';
import { isSameText } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import type { Conflict } from './conflict.js';
import { noteStands, ownersLink } from './ownership.js';
import { type Member, usernamesOf } from './people.js';
import type { Sources } from './sources.interface.js';

/** What stands between a user and their username. If it is empty, nothing does. */
export interface Obstacle {
  /** A closed account, whose owner has left or has another username by now. */
  toSetAside?: { account: Account; owner: Member };
  /** Whether someone else's create had noted the name, and needs it no more. */
  hasOutdatedNote?: boolean;
  conflict?: Conflict;
}

/** @param own The user's account, if they have one. */
export async function obstacleTo(
  username: string,
  member: Member,
  own: Account | undefined,
  sources: Sources,
): Promise<Obstacle> {
  const { system, links, people } = sources;
  if (own && isSameText(own.username, username)) return {};
  if (system.ignores(username)) return { conflict: { cause: 'nameIgnored' } };

  const account = await sources.named(username);
  const link = account
    ? await ownersLink(account, sources)
    : (await links('claimedName', foldCase(username)))[0];
  const [owner] = await people.withIds(link ? [link.userId] : []);
  if (!link || !owner) return account ? { conflict: { cause: 'unclearOwner', account } } : {};

  const ownerId = owner.user.id;
  if (!account && ownerId === member.user.id) return {};
  if (!account && !noteStands(link, owner, system)) return { hasOutdatedNote: true };

  const isRenamed = !isSameText(usernamesOf(owner, system)[0] ?? '', username);
  if (account?.active === false && system.canSetAside) {
    if (owner.standing === 'gone' || (isRenamed && (await staysAsItIs(account, ownerId, sources))))
      return { toSetAside: { account, owner } };
  }
  if (isRenamed && (await waitsForNameOf(member, owner, sources)))
    return { conflict: { cause: 'swapped', account, ownerId, own } };
  return {
    conflict: {
      cause: 'nameTaken',
      account,
      ownerId,
      mayPass: isRenamed || owner.standing !== 'active',
    },
  };
}

/** A closed account follows no rename, unless its owner's delivery is about to open it, or just has. */
async function staysAsItIs(account: Account, ownerId: string, sources: Sources): Promise<boolean> {
  if (await sources.openDeliveryOf(ownerId)) return false;
  const [link] = await sources.links('userId', ownerId);
  return isSameText(link?.username ?? '', account.username);
}

/** Whether someone needs the name of a user's account, or needs that of someone who does. */
async function waitsForNameOf({ user }: Member, first: Member, sources: Sources): Promise<boolean> {
  const seen = new Set<string>();
  for (
    let next: Member | undefined = first;
    next?.standing === 'active' && !seen.has(next.user.id);
  ) {
    seen.add(next.user.id);
    const holder: Account | undefined = await sources.named(
      usernamesOf(next, sources.system)[0] ?? '',
    );
    const ownerId: string | undefined = holder && (await ownersLink(holder, sources))?.userId;
    if (ownerId === user.id) return true;
    [next] = await sources.people.withIds(ownerId ? [ownerId] : []);
  }
  return false;
}
