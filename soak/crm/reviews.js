import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

/** Reads the reports of the reviews that run amid the load. None of them may raise a false alarm. */
export class Reviews {
  /** The time of each report that it has read. */
  seen = new Set();

  constructor(fleet, system) {
    Object.assign(this, { fleet, system });
  }

  async followDuring(work) {
    const over = work.then(() => true);
    do await this.#read();
    while (!(await Promise.race([over, sleep(500)])));
  }

  async #read() {
    const report = await this.fleet.api('/handlers/crm/review').catch((error) => {
      if (error.status !== 404) throw error;
    });
    if (!report || this.seen.has(report.at)) return;
    this.seen.add(report.at);
    for (const finding of report.findings) {
      assert(await this.#hasCause(finding), `A review wrongly found ${JSON.stringify(finding)}`);
    }
  }

  /** Nobody but the receiver touches the system, so the cause is a restore or a failed delivery. */
  async #hasCause({ kind, accountId, userId }) {
    const { fleet, system } = this;
    const spells = system.accounts[accountId]?.spells ?? [];
    if (kind === 'locked') return spells.some(({ to }) => system.isForgotten(to));
    if (kind === 'conflict' && system.isForgotten(spells[0]?.from)) return true;
    if (!userId) return false;
    const { items } = await fleet.api(`/deliveries?handler=crm&status=failed&userId=${userId}`);
    return items.length > 0;
  }
}
