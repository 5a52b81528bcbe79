import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { isActive } from '../company/people.js';
import { countIn, each, toArray } from '../support.js';

/** Takes the steps that the manual leaves to a person. Whatever needs one must have a cause that it knows. */
export class Operator {
  /** By cause, what it has had to mend one at a time. */
  mends = {};
  /** By kind, the findings that `reconcile --apply` and `review --apply` have mended for it. */
  applied = {};
  #retried = new Set();

  constructor(fleet, company, system, listFile) {
    Object.assign(this, { fleet, company, system, listFile });
  }

  /**
   * Compares with a list of who works here, and returns the report.
   *
   * @param isSynced Otherwise the refusals of a sync still stand, which keep the renamed from being disabled.
   */
  async reconcile({ isSynced = true } = {}) {
    const { fleet, company, listFile } = this;
    const refusals = await toArray(fleet.list('/refusals', '&resolved=false'));
    const needless = refusals.filter(({ codedHint }) => isSynced || codedHint?.code !== 'keyTaken');
    await each(needless, 8, ({ id }) =>
      fleet.api(`/refusals/${id}/dismiss`, 'POST').catch(unlessGone),
    );
    const usernames = company.people.filter(isActive).map(({ username }) => username);
    writeFileSync(listFile, ['username', ...usernames].join('\n'));
    const report = await fleet.command('reconcile', '--file', listFile, '--apply', '--force');
    countIn(this.applied, 'leftover', report.applied);
    company.unnoticed.clear();
    return report;
  }

  /** Applies a review, and follows its advice on the rest. Returns whether there was any such. */
  async followReview() {
    const { fleet, system } = this;
    const { findings } = await fleet.review(() => ['--apply', '--force']);
    const orphans = [];
    for (const { kind, applied, userId, accountId, username, conflict } of findings) {
      const account = system.accounts[accountId];
      if (applied) countIn(this.applied, kind);
      else if (kind === 'conflict') await this.#settle(userId, conflict);
      else if (kind === 'locked') {
        countIn(this.mends, causeOfLock(account));
        await fleet.api('/handlers/crm/push', 'POST', { users: [userId] });
      } else {
        assert(kind === 'orphan', `The review did not apply ${kind} of ${username}`);
        countIn(this.mends, causeOfOrphan(account));
        orphans.push(account);
      }
    }
    const closeFlags = () =>
      orphans.flatMap(({ active, username }) => (active ? ['--close', username] : []));
    if (orphans.length > 0) await fleet.review(closeFlags);
    return findings.some(({ applied, kind }) => !applied && kind !== 'orphan');
  }

  async mendFailedDeliveries() {
    const { fleet } = this;
    for (const { id, event, codedLastError } of await toArray(
      fleet.list('/deliveries', '&status=failed'),
    )) {
      if (codedLastError.code.startsWith('conflict'))
        await this.#settle(event.subjectId, codedLastError);
      // Three kills happened to cut it off, or it outlasted an outage.
      else countIn(this.mends, 'attempts used up: retry');
      await fleet.api(`/deliveries/${id}/retry`, 'POST').catch(unlessGone);
    }
  }

  async #settle(userId, conflict) {
    const { fleet, system } = this;
    const { code, username, accountId, ownerId } = conflict;
    const account = system.accounts[accountId];
    const mendOnce = async (cause, mend) => {
      // Several deliveries may have failed over one account.
      if (account.mendedFor === `${code} ${username} ${userId}`) return;
      account.mendedFor = `${code} ${username} ${userId}`;
      countIn(this.mends, cause);
      await mend();
    };
    if (account && account.username !== username) return;
    if (code === 'conflictSwapped') {
      countIn(this.mends, 'usernames swapped: rename');
      system.rename(account);
    } else if (code === 'conflictNameTaken' && awaitsReview(account)) {
      countIn(this.mends, 'account that awaits a review has the name: rename');
      system.rename(account);
    } else if (account?.isReopenedByHand && ownerId) {
      await mendOnce("leaver's account reopened by hand: push", () =>
        fleet.api('/handlers/crm/push', 'POST', { users: [ownerId] }),
      );
    } else if (account?.isForgotten && account.owner.id) {
      const link = { user: account.owner.id, accountId, force: true };
      await mendOnce('restore forgot whose an account is: link', () =>
        fleet.api('/handlers/crm/link', 'POST', link),
      );
    } else if (account?.isForgotten) {
      countIn(this.mends, "restore forgot a leaver's account: rename");
      system.rename(account);
    } else {
      const key = `${userId} ${code} ${accountId} ${this.company.byRecordId.get(userId).n}`;
      assert(!this.#retried.has(key), `Nothing explains ${userId}'s ${JSON.stringify(conflict)}`);
      this.#retried.add(key);
      countIn(this.mends, 'conflict that has passed: retry');
    }
  }
}

/** Its owner is no longer due it, for a reason that closes nothing without a review, and was renamed since. */
function awaitsReview({ active, owner, username, writtenAt } = {}) {
  return active && isActive(owner) && owner.username !== username && owner.undueAt > writtenAt;
}

/** A link has tried the delivery again already, or the other replica has yet to store the refusal. */
function unlessGone(error) {
  if (error.status !== 404) throw error;
}

export function causeOfLock(account) {
  if (account?.wasLockedByHand) return 'locked by hand: push';
  assert(account?.isForgotten, `A review wrongly found that ${account?.username} is locked`);
  return 'restore forgot that we closed it: push';
}

export function causeOfOrphan({ owner, isForgotten, username }) {
  if (!owner) return 'made by hand: close';
  assert(isForgotten, `A review wrongly found that ${username} is an orphan`);
  return 'restore forgot whose an account is: close';
}
