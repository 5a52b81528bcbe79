import assert from 'node:assert/strict';
import { emailOf, isActive } from '../company/people.js';
import { countIn } from '../support.js';
import { dueGroups } from './rules.js';

/** This must hold by the deliveries alone, before any review is applied. */
export function expectLeaversClosed({ system }) {
  assert.equal(system.wrongs.length, 0, system.wrongs[0]);
  for (const { id, username, active, owner, isReopenedByHand } of system.accounts) {
    const mayBeOpen = !owner || isActive(owner) || isReopenedByHand;
    assert(
      !active || mayBeOpen,
      `The system still lets the leaver ${username} in, by the account ${id}`,
    );
  }
}

/** Whoever is due an account has exactly one, with their fields and groups. No other is open, or in a group. */
export function compareAccounts({ company, system }) {
  assert.equal(system.wrongs.length, 0, system.wrongs[0]);
  const others = new Set(system.accounts);
  for (const person of company.people.filter((one) => company.isDue(one))) {
    const { account, username, title, n } = person;
    assert(account?.active, `The system has no open account for ${username}`);
    others.delete(account);
    const groups = dueGroups(title, company.chart.pathOf(person));
    const found = [account.username, account.email, account.n, account.groups.toSorted()].join();
    const wanted = [username, emailOf(username), n, groups.toSorted()].join();
    assert.equal(found, wanted, `The system has ${username} as ${found}, not ${wanted}`);
  }
  for (const { username, active, groups, isForgotten } of others) {
    assert(!active, `The system has the account ${username} open, which is due to nobody`);
    assert(
      groups.length === 0 || isForgotten,
      `The system has the closed account ${username} in ${groups}`,
    );
  }
}

export async function expectCleanReview({ fleet, system }) {
  const { accounts, findings } = await fleet.review();
  assert.equal(findings.length, 0, `The last review found ${JSON.stringify(findings)}`);
  assert.equal(accounts, system.accounts.length, `The last review saw ${accounts} accounts`);
}

/** Holds what the ledger says of `crm` to what the system saw. Returns how many of each outcome. */
export async function verifyRevocations({ fleet, company, system }) {
  const joiners = company.events.filter(({ isJoiner }) => isJoiner);
  const lastJoinedAt = new Map(joiners.map(({ person, at }) => [person, at]));
  const counts = { done: 0, returned: 0 };
  for await (const { userId, username, sentAt, receivedAt, revocations } of fleet.list(
    '/leavers',
  )) {
    const { status, verifiedAt } = revocations.find(({ handler }) => handler === 'crm') ?? {};
    const claim = `The ledger says ${status} of the account of ${username} (${userId})`;
    assert(status in counts, claim);
    counts[status] += 1;
    const account = system.byUserId.get(userId);
    // Reconciliation dates someone's leaving from after the restore, when they may be back already.
    if (account?.isForgotten) continue;
    if (status === 'returned') {
      const joinedAt = lastJoinedAt.get(company.byRecordId.get(userId));
      assert(joinedAt > Date.parse(sentAt), `${claim}, who never came back`);
      continue;
    }
    assert(verifiedAt, `${claim}, which was never read back`);
    const [left, verified] = [receivedAt, verifiedAt].map(Date.parse);
    const stayedOpen = account?.spells.some(({ from, to }) => from < left && to > verified);
    assert(!stayedOpen, `${claim}, which was open all the while`);
  }
  return counts;
}

/** Each change of access has its entry, and no entry claims a call that was not made. Returns their number. */
export async function verifyTrail({ fleet, company, system }) {
  const [calls, changes, entries, done] = [{}, {}, {}, {}];
  const keyOf = (owner, accountId, action) =>
    `${action} for ${owner ? `person ${owner.employeeNo}` : `account ${accountId}`}`;
  for (const { account, action, hasEffect, isForgotten } of system.deeds) {
    const key = keyOf(account.owner, account.id, action);
    countIn(calls, key);
    if (hasEffect && !isForgotten) countIn(changes, key);
  }
  let total = 0;
  for await (const { action, userId, details, outcome } of fleet.list(
    '/trail',
    '&actor=receiver',
  )) {
    if (!/^(account|group)\./.test(action)) continue;
    const { accountId, group } = details;
    const owner = userId ? company.byRecordId.get(userId) : system.accounts[accountId].owner;
    const key = keyOf(owner, accountId, group ? `${action} ${group}` : action);
    countIn(entries, key);
    if (outcome === 'done') countIn(done, key);
    total += 1;
  }
  for (const [key, count] of Object.entries(changes))
    assert(entries[key] >= count, `The trail has ${entries[key] ?? 0} of ${count} times ${key}`);
  for (const [key, count] of Object.entries(done))
    assert(
      calls[key] >= count,
      `The trail claims ${count} times ${key}, of ${calls[key] ?? 0} calls`,
    );
  return total;
}
