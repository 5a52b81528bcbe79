import assert from 'node:assert/strict';
import { emailOf, isActive } from '../company.js';

/** Each active person has one open account, with their fields, and nobody else has an open one. */
export function compareAccounts({ company, system }) {
  assert.equal(system.wrongs.length, 0, system.wrongs[0]);
  const open = new Set(system.accounts.filter(({ active }) => active));
  for (const { id, username, organizationId, n } of company.people.filter(isActive)) {
    const account = system.byUserId.get(id);
    assert(open.delete(account), `The system has no open account for ${username}`);
    const found = [account.username, account.email, account.organizationId, account.n].join();
    const wanted = [username, emailOf(username), organizationId, n].join();
    assert.equal(found, wanted, `The system has ${username} as ${found}, not ${wanted}`);
  }
  for (const { username } of open) assert.fail(`The system still lets the leaver ${username} in`);
}

export async function expectCleanReview({ fleet, system }) {
  const { accounts, findings } = await fleet.command('review', 'crm');
  assert.equal(findings.length, 0, `The last review found ${JSON.stringify(findings)}`);
  assert.equal(accounts, system.accounts.length, `The last review saw ${accounts} accounts`);
}

/** Holds what the ledger says of `crm` to what the system saw. Returns how many of each outcome. */
export async function verifyRevocations({ fleet, company, system }) {
  const joiners = company.events.filter(({ isJoiner }) => isJoiner);
  const lastJoinedAt = new Map(joiners.map(({ id, at }) => [id, at]));
  const counts = { done: 0, returned: 0 };
  for await (const { userId, username, sentAt, receivedAt, revocations } of fleet.list(
    '/leavers',
  )) {
    const { status, verifiedAt } = revocations.find(({ handler }) => handler === 'crm') ?? {};
    const claim = `The ledger says ${status} of the account of ${username}`;
    assert(status in counts, claim);
    counts[status] += 1;
    if (status === 'returned') {
      assert(lastJoinedAt.get(userId) > Date.parse(sentAt), `${claim}, who never came back`);
      continue;
    }
    assert(verifiedAt, `${claim}, which was never read back`);
    const spells = system.byUserId.get(userId)?.spells ?? [];
    const [left, verified] = [receivedAt, verifiedAt].map(Date.parse);
    const stayedOpen = spells.some(({ from, to }) => from < left && to > verified);
    assert(!stayedOpen, `${claim}, which was open all the while`);
  }
  return counts;
}
