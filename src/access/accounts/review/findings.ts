import type { Account } from '../../handlers/accounts.interface.js';
import { type Member, usernamesOf } from '../people.js';
import { obstacleTo, type Situation, situationOf, type Sources } from '../situation.js';
import type { Finding, FindingKind } from './report.js';

interface Verdict {
  kind?: FindingKind;
  /** The account that the verdict is about, which is therefore no orphan. */
  account?: Account;
}

/** What the review makes of a user's situation: the last column of the table in docs/accounts.md. */
export async function verdictOn(
  member: Member,
  sources: Sources,
): Promise<Verdict & { finding?: Finding }> {
  const situation = await situationOf(member, sources);
  const { kind, account } = await verdictIn(situation, member, sources);
  if (!kind) return { account };
  const username = account?.username ?? usernamesOf(member, sources.system)[0] ?? '';
  return {
    account,
    finding: { kind, username, accountId: account?.id ?? null, userId: member.user.id },
  };
}

async function verdictIn(situation: Situation, member: Member, sources: Sources): Promise<Verdict> {
  const { account } = situation;
  switch (situation.name) {
    case 'locked':
      return { kind: 'locked', account };
    case 'conflict':
      return { kind: 'conflict', account: situation.conflict.account };
    case 'surplus':
      if (!account?.active) return {};
      return { kind: member.standing === 'gone' ? 'leaver' : 'unwanted', account };
    case 'closedByUs':
    case 'lacking': {
      const username = sources.system.usernameOf(member.user);
      const { conflict } = await obstacleTo(username, member, account, sources);
      return conflict
        ? { kind: 'conflict', account: conflict.account }
        : { kind: 'missing', account };
    }
    default:
      return { account };
  }
}
