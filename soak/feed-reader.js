import { setTimeout as sleep } from 'node:timers/promises';

/** Follows the feed throughout, as an application would. */
export class FeedReader {
  users = new Map();
  /** By event number, how often it was seen. */
  seen = [];
  #isLastRound = false;

  constructor(fleet) {
    this.fleet = fleet;
  }

  finish() {
    this.#isLastRound = true;
  }

  async follow() {
    for (let after = 0; ;) {
      const isLast = this.#isLastRound;
      const { items, nextCursor } = await this.fleet.api(`/events?limit=1000&after=${after}`);
      for (const { sequence, subjectId, payload, record } of items) {
        this.seen[payload.n] = (this.seen[payload.n] ?? 0) + 1;
        if (record) this.users.set(subjectId, record);
        else this.users.delete(subjectId);
        after = sequence;
      }
      if (nextCursor) continue;
      if (isLast) return;
      await sleep(200);
    }
  }
}
