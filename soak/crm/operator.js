import assert from 'node:assert/strict';
import { isActive } from '../company.js';

/**
 * Takes the steps that the manual leaves to a person, one account at a time. Only what a restore has
 * made the receiver forget may need one, though that can come to light long after the restore.
 */
export class Operator {
  counts = { retried: 0, linked: 0, renamed: 0, pushed: 0 };
  #settled = new Set();

  constructor(fleet, company, system) {
    Object.assign(this, { fleet, company, system });
  }

  async mendFailedDeliveries() {
    const failed = [];
    for await (const one of this.fleet.list('/deliveries', '&status=failed')) failed.push(one);
    for (const { id, lastError } of failed) {
      // Any other is a delivery that three kills happened to cut off, or that outlasted an outage.
      if (lastError.startsWith('Conflict')) await this.#settleConflict(lastError);
      else this.counts.retried += 1;
      await this.fleet.api(`/deliveries/${id}/retry`, 'POST').catch((error) => {
        // A link has tried it again already.
        if (error.status !== 404) throw error;
      });
    }
  }

  /** Pushes those who are back, and whose account we no longer know that we closed. */
  async pushLocked() {
    const { fleet, company, system } = this;
    const locked = company.people.filter(isActive).flatMap(({ id }) => {
      const closedAt = system.byUserId.get(id)?.spells.at(-1).to;
      return system.isForgotten(closedAt) ? id : [];
    });
    if (locked.length === 0) return false;

    // A person has only the review to learn of them from.
    const { findings } = await fleet.command('review', 'crm');
    const found = findings.map(({ kind, userId }) => `${kind} ${userId}`);
    assert.deepEqual(found.sort(), locked.map((id) => `locked ${id}`).sort());
    await fleet.command('push', 'crm', ...locked);
    this.counts.pushed += locked.length;
    return true;
  }

  async #settleConflict(error) {
    const { fleet, company, system } = this;
    const account = system.accounts[/\(id (\d+)\).* may be someone else's/.exec(error)?.[1]];
    assert(system.isForgotten(account?.spells[0].from), `No restore explains this: ${error}`);
    if (this.#settled.has(account)) return;
    this.#settled.add(account);

    if (company.people.some(({ id }) => id === account.userId)) {
      const link = { user: account.userId, accountId: String(account.id) };
      await fleet.api('/handlers/crm/link', 'POST', link);
      this.counts.linked += 1;
    } else {
      system.rename(account);
      this.counts.renamed += 1;
    }
  }
}
