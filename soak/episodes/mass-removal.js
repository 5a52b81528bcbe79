import assert from 'node:assert/strict';
import { HANDLERS } from '../calls.js';
import { TEAMS } from '../company/company.js';
import { isActive } from '../company/people.js';
import { each, until } from '../support.js';
import { settle } from '../verify.js';

/** A third of the company is removed by mistake. It is held through kills, half mended, and released. */
export async function massRemoval(world, events) {
  const { fleet, company, calls, system, load } = world;
  await load(events / 2);
  await settle(world);
  const active = company.people.filter(isActive);
  const removed = active.filter((_, index) => index % 3 === 0);
  await fleet.stopAll();
  const [first, startedAt] = [company.events.length, Date.now()];
  await fleet.startAll({ HOUR_BEGAN_AT: String(startedAt) });
  company.removal = new Set();
  await each(removed, TEAMS, (person) =>
    person.team.random(2)
      ? company.send(person, 'DELETE_USER')
      : company.send(person, 'UPDATE_USER', { disabled: true }),
  );
  const { passed: limit } = await fleet.api('/mass-removal');
  assert(
    limit <= Math.max(10, active.length / 10),
    `${limit} got past a limit of a tenth of ${active.length}`,
  );
  const lastRemoval = company.events.length;
  await each(removed.slice(removed.length / 2), TEAMS, (person) =>
    company.send(person, person.id ? 'UPDATE_USER' : 'CREATE_USER', { disabled: false }),
  );

  // For the replicas that come back the hour is over, which must release nobody.
  async function killEach() {
    for (const replica of fleet.replicas) await fleet.kill(replica);
  }
  await Promise.all([load(events / 2), killEach()]);

  const during = company.events.slice(first);
  for (const handler of HANDLERS) {
    const passed = () => during.filter(({ n, isLeaver }) => isLeaver && calls.got[handler].has(n));
    await until('those within the limit', () => calls.read().then(() => passed().length >= limit));
    const { length } = passed();
    assert.equal(length, limit, `${length} leavers reached ${handler}, past a limit of ${limit}`);
  }

  // A release drops what is open for those who are back, even a call that has been made and not yet noted.
  const isUnnoted = ({ handler, status }) =>
    handler !== 'crm' && !['held', 'done'].includes(status);
  await until('their ends to be noted', async () => {
    for await (const { revocations } of fleet.list('/leavers', '&open=true'))
      if (revocations.some(isUnnoted)) return false;
    return true;
  });

  const stillAway = new Set(removed.filter(({ n }) => n < lastRemoval));
  const isClosing = ({ account, action, hasEffect, at }) =>
    action === 'account.close' && hasEffect && at > startedAt && stillAway.has(account.owner);
  const closed = system.deeds.filter(isClosing).length;
  assert(closed <= limit, `${closed} accounts were closed, past a limit of ${limit}`);

  const expected = judge(during, calls);
  const { held, returned } = await fleet.api('/mass-removal/release', 'POST');
  assert.deepEqual({ held, returned }, expected, 'The release counted other people');
  company.removal = undefined;
  await settle(world);
}

/** Marks the held events of those who are back, which a release drops, and counts the people. */
function judge(events, calls) {
  const [held, returned] = [new Set(), new Set()];
  for (const event of events) {
    const { n, id, person, type, isLeaver } = event;
    const isHeld = isLeaver ? !calls.got.copy.has(n) : type === 'DELETE_USER' && held.has(id);
    if (!isHeld) continue;
    held.add(id);
    event.isReturned = person.id === id && isActive(person);
    if (event.isReturned) returned.add(id);
  }
  return { held: held.size, returned: returned.size };
}
