import { SetupError } from '../../../platform/common/errors.js';
import { Groups } from '../../../platform/common/groups.js';
import { foldCase, foldKey } from '../../../records/directory/rows.js';
import { type Member, type People, usernamesOf } from '../people.js';
import type { Finding } from './report.js';

const EMAIL = /^(.+)@([^@]+)$/;

/** How an account's name can point to someone, the weakest first. */
const TIES = ['beforeAt', 'email', 'username'] as const;

interface Owner {
  tie: (typeof TIES)[number];
  rank: number;
  userId: string;
  isGone: boolean;
}

/** The leavers and orphans among the accounts of a system of which only the usernames or emails are known. */
export async function reviewUsernames(
  open: Iterable<string>,
  closed: Iterable<string>,
  people: People,
): Promise<{ accounts: number; findings: Finding[] }> {
  const openNames = distinct(open);
  const names = distinct([...closed, ...openNames]);
  const owners = await ownersOf(names, people);
  if (owners.size === 0) {
    throw new SetupError(
      'No account in this file matches a user or leaver here. Check the file, its --sheet and its --column, and that the directory has your users, with their emails if the file lists emails.',
    );
  }
  const findings = openNames.flatMap((username): Finding[] => {
    const { userId = null, isGone } = owners.get(username) ?? {};
    if (userId === null) return [{ kind: 'orphan', username, accountId: null, userId }];
    return isGone ? [{ kind: 'leaver', username, accountId: null, userId }] : [];
  });
  return { accounts: names.length, findings };
}

/** Each in its last spelling. Letter case can tell two usernames apart, but not two emails. */
function distinct(names: Iterable<string>): string[] {
  const keyOf = (name: string): string => (EMAIL.test(name) ? foldCase(name) : name);
  return [...new Map(Array.from(names, (name) => [keyOf(name), name])).values()];
}

async function ownersOf(names: readonly string[], people: People): Promise<Map<string, Owner>> {
  const [spellings, beforeAt] = [new Groups<string>(), new Groups<string>()];
  for (const name of names) {
    spellings.add(foldKey(name), name);
    if (EMAIL.test(name)) beforeAt.add(foldKey(localPartOf(name)), name);
  }
  const [owners, domains] = [new Map<string, Owner>(), new Set<string | undefined>()];
  const claim = (member: Member, tie: Owner['tie'], name: string): void => {
    const rank = rankOf(member, tie, name);
    if (rank > (owners.get(name)?.rank ?? -1))
      owners.set(name, { tie, rank, userId: member.user.id, isGone: member.standing === 'gone' });
  };
  for await (const members of people.everyone()) {
    for (const member of members) {
      const email = member.user.email ?? '';
      domains.add(domainOf(email)).add(domainOf(member.user.username));
      for (const name of spellings.get(foldKey(email)))
        if (foldCase(name) === foldCase(email)) claim(member, 'email', name);
      for (const key of usernamesOf(member).map(foldKey)) {
        for (const name of spellings.get(key)) claim(member, 'username', name);
        for (const name of beforeAt.get(key)) claim(member, 'beforeAt', name);
      }
    }
  }
  // In a stranger's domain, the same name before the @ is someone else's.
  for (const [name, { tie }] of owners)
    if (tie === 'beforeAt' && !domains.has(domainOf(name))) owners.delete(name);
  return owners;
}

/**
 * The stronger tie goes first. Then the exact username goes before a like one, that before a former
 * one, and among equals whoever is still here.
 */
function rankOf({ user, standing }: Member, tie: Owner['tie'], name: string): number {
  const username = tie === 'beforeAt' ? localPartOf(name) : name;
  const likeness =
    user.username === username ? 2 : foldKey(user.username) === foldKey(username) ? 1 : 0;
  return TIES.indexOf(tie) * 6 + likeness * 2 + (standing === 'gone' ? 0 : 1);
}

function localPartOf(email: string): string {
  return email.replace(EMAIL, '$1');
}

function domainOf(email: string): string | undefined {
  return EMAIL.exec(foldCase(email))?.[2];
}
