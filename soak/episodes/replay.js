import assert from 'node:assert/strict';
import { TEAMS } from '../company/company.js';
import { isActive } from '../company/people.js';
import { settle } from '../verify.js';

/** The latest leavers are replayed, while a replica is killed and half of the teams live on. */
export async function replay(world, events) {
  const { fleet, company, calls, operator, load, anyReplica } = world;
  const [first, since] = [company.events.length, new Date().toISOString()];
  await load(events / 2);
  const leavers = company.events.slice(first).filter(({ isLeaver }) => isLeaver);
  if (company.unnoticed.size > 0) await operator.reconcile();
  const resting = new Set(company.teams.slice(TEAMS / 2));
  const active = company.people.filter(isActive);
  const activeIds = new Set(active.map(({ id }) => id));
  const activeUsernames = new Set(active.map(({ username }) => username));

  calls.replayed.clear();
  async function replayAndKill() {
    for (const handler of ['crm', 'copy'])
      await fleet.api(`/handlers/${handler}/backfill?leavers=true&since=${since}`, 'POST');
    await fleet.kill(anyReplica());
  }
  await Promise.all([load(events / 2, TEAMS / 2), replayAndKill()]);
  await settle(world, () => {
    // In a team that lives on, the verdict depends on when their turn came.
    for (const { id, person, username } of leavers.filter(({ person }) =>
      resting.has(person.team),
    )) {
      const isBack = activeIds.has(id);
      // A plain handler is spared a leaver whose username someone else has.
      if (!isBack && (activeUsernames.has(username) || activeUsernames.has(person.username)))
        continue;
      const fault = isBack ? 'closed the account of' : 'left out the leaver';
      assert(calls.replayed.has(id) !== isBack, `The replay ${fault} ${username}`);
    }
  });
}
