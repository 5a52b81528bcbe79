import assert from 'node:assert/strict';
import { isActive, TEAMS } from '../company.js';
import { settle } from '../verify.js';

/** The latest leavers are replayed, while a replica is killed and half of the teams live on. */
export async function replay(world, events) {
  const { fleet, company, calls, load, anyReplica } = world;
  const [first, since] = [company.events.length, new Date().toISOString()];
  await load(events / 2);
  const leavers = company.events.slice(first).filter(({ isLeaver }) => isLeaver);
  const askedAt = company.events.length;

  calls.replayed.clear();
  async function replayAndKill() {
    for (const handler of ['crm', 'copy'])
      await fleet.api(`/handlers/${handler}/backfill?leavers=true&since=${since}`, 'POST');
    await fleet.kill(anyReplica());
  }
  await Promise.all([load(events / 2, TEAMS / 2), replayAndKill()]);
  await settle(world, () => {
    // For someone who has changed since, the verdict depends on when their turn came.
    for (const { id, person } of leavers.filter(({ person }) => person.n < askedAt)) {
      const fault = isActive(person) ? 'closed the account of' : 'left out the leaver';
      assert(calls.replayed.has(id) !== isActive(person), `The replay ${fault} ${person.username}`);
    }
  });
}
