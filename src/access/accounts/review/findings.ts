import { without } from '../../handlers/account-system.js';
import type { Account } from '../../handlers/accounts.interface.js';
import { type Conflict, conflictMessage } from '../conflict.js';
import { obstacleTo } from '../obstacle.js';
import { type Member, usernamesOf } from '../people.js';
import { type Situation, situationOf } from '../situation.js';
import type { Sources } from '../sources.interface.js';
import type { Finding, FindingKind } from './report.js';

/** What the review can tell the ledger of a leaver's account. */
export type LeaversAccount = 'open' | 'closed' | 'none' | 'ignored';

interface Verdict {
  kind?: FindingKind;
  /** The account that the verdict is about, which is therefore no orphan. */
  account?: Account;
  conflict?: Conflict;
}

/** What the review makes of a user's situation: the last column of the table in docs/accounts.md. */
export async function verdictOn(
  member: Member,
  handler: string,
  sources: Sources,
): Promise<{
  situation: Situation;
  account?: Account;
  findings: Finding[];
  leaversAccount?: LeaversAccount;
}> {
  const situation = await situationOf(member, sources);
  const { kind, account, conflict } = await verdictIn(situation, member, sources);
  const leaversAccount = member.standing === 'gone' ? leaversAccountIn(situation) : undefined;
  const faults = [
    ...(kind
      ? [{ kind, conflict: conflict && conflictMessage(conflict, handler, member.user.id) }]
      : []),
    ...(await faultsInGroups(situation, member, sources)),
  ];
  const findings = faults.map((fault) => ({
    ...fault,
    username: account?.username ?? usernamesOf(member, sources.system)[0] ?? '',
    accountId: account?.id ?? null,
    userId: member.user.id,
  }));
  return { situation, account, findings, leaversAccount };
}

/** An account that is to be opened or closed gets its groups right by that, so it has none of these. */
async function faultsInGroups(
  { name, account }: Situation,
  member: Member,
  sources: Sources,
): Promise<Pick<Finding, 'kind' | 'group'>[]> {
  const isDue = name === 'open' || name === 'locked';
  const isRightlyClosed = name === 'surplus' && !account?.active;
  if (!account || !sources.system.keepsGroups || !(isDue || isRightlyClosed)) return [];
  const [has, due] = [
    sources.system.groupsIn(account),
    isDue ? await sources.groupsOf(member) : [],
  ];
  // A locked account joins nothing.
  const lacks = account.active ? without(due, has) : [];
  return [
    ...without(has, due).map((group) => ({ kind: 'extra-group' as const, group })),
    ...lacks.map((group) => ({ kind: 'missing-group' as const, group })),
  ];
}

async function verdictIn(situation: Situation, member: Member, sources: Sources): Promise<Verdict> {
  const { account } = situation;
  switch (situation.name) {
    case 'locked':
      return { kind: 'locked', account };
    case 'conflict':
      return {
        kind: 'conflict',
        account: situation.conflict.account,
        conflict: situation.conflict,
      };
    case 'surplus':
      if (!account?.active) return { account };
      return { kind: member.standing === 'gone' ? 'leaver' : 'unwanted', account };
    case 'closedByUs':
    case 'lacking': {
      const username = sources.system.usernameOf(member.user);
      const { conflict } = await obstacleTo(username, member, account, sources);
      return conflict
        ? { kind: 'conflict', account: conflict.account, conflict }
        : { kind: 'missing', account };
    }
    default:
      return { account };
  }
}

function leaversAccountIn(situation: Situation): LeaversAccount | undefined {
  if (situation.name === 'ignored' || situation.name === 'none') return situation.name;
  // Their own id is open, so nobody can say that their access has ended. A namesake proves neither.
  if (situation.name === 'conflict')
    return situation.conflict.cause === 'changed' ? 'open' : undefined;
  return situation.account?.active ? 'open' : 'closed';
}
