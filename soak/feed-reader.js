import { setTimeout as sleep } from 'node:timers/promises';

/** Follows the feed, as an application would. */
export class FeedReader {
  users = new Map();
  /** By event number, how often it was seen. */
  seen = [];
  position = 0;

  constructor(fleet) {
    this.fleet = fleet;
  }

  /** Polls for as long as some work takes, and once more after it. */
  async followDuring(work) {
    const over = work.then(() => true);
    do await this.catchUp();
    while (!(await Promise.race([over, sleep(200)])));
    await this.catchUp();
  }

  async catchUp() {
    for (let hasMore = true; hasMore;) {
      const page = await this.fleet.api(`/events?limit=1000&after=${this.position}`);
      for (const { sequence, type, source, subjectId, payload, record } of page.items) {
        this.position = sequence;
        if (source === 'callback' && !payload.isSync)
          this.seen[payload.n] = (this.seen[payload.n] ?? 0) + 1;
        if (!type.endsWith('_USER')) continue;
        if (record?.username) this.users.set(subjectId, record);
        else this.users.delete(subjectId);
      }
      hasMore = page.nextCursor !== null;
    }
  }

  /** After a 410: lists the directory, and goes on from a position that was taken before the list. */
  async startOver(position) {
    this.position = position;
    this.users.clear();
    for await (const user of this.fleet.list('/users')) this.users.set(user.id, user);
  }
}
