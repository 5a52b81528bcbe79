import { Groups } from '../../common/groups.js';
import { foldKey } from '../../directory/rows.js';
import { type Member, type People, usernamesOf } from '../people.js';
import type { Finding } from './report.js';

/** The leavers and orphans among the open accounts of a system of which only the usernames are known. */
export async function reviewUsernames(
  usernames: readonly string[],
  people: People,
): Promise<Finding[]> {
  const spellings = new Groups<string>();
  for (const username of usernames) spellings.add(foldKey(username), username);
  const owners = new Map<string, { rank: number; userId: string; isGone: boolean }>();
  for await (const members of people.everyone()) {
    for (const member of members) {
      for (const username of usernamesOf(member).flatMap((own) => spellings.get(foldKey(own)))) {
        const rank = rankOf(member, username);
        if (rank <= (owners.get(username)?.rank ?? -1)) continue;
        owners.set(username, { rank, userId: member.user.id, isGone: member.standing === 'gone' });
      }
    }
  }
  return usernames.flatMap((username): Finding[] => {
    const { userId = null, isGone } = owners.get(username) ?? {};
    if (userId === null) return [{ kind: 'orphan', username, accountId: null, userId }];
    return isGone ? [{ kind: 'leaver', username, accountId: null, userId }] : [];
  });
}

/** The exact name goes before a like one, that before a former one, and among equals whoever is still here. */
function rankOf({ user, standing }: Member, username: string): number {
  const likeness =
    user.username === username ? 2 : foldKey(user.username) === foldKey(username) ? 1 : 0;
  return likeness * 2 + (standing === 'gone' ? 0 : 1);
}
