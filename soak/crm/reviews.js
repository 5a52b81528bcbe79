import { setTimeout as sleep } from 'node:timers/promises';
import { causeOfLock, causeOfOrphan } from './operator.js';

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
    // Each throws if there is none.
    for (const { kind, accountId } of report.findings) {
      if (kind === 'locked') causeOfLock(this.system.accounts[accountId]);
      if (kind === 'orphan') causeOfOrphan(this.system.accounts[accountId]);
    }
  }
}
