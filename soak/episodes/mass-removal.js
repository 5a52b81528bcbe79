import assert from 'node:assert/strict';
import { HANDLERS } from '../calls.js';
import { isActive } from '../company.js';
import { until } from '../support.js';
import { settle } from '../verify.js';

/** A third of the company is removed by mistake. It is held through kills, half mended, and released. */
export async function massRemoval(world, events) {
  const { fleet, company, calls, system, load } = world;
  await load(events / 2);
  const removed = company.people.filter(isActive).filter((_, index) => index % 3 === 0);
  const limit = Math.ceil(removed.length / 4);
  await fleet.stopAll();
  await fleet.startAll({ ONEACCESS_LEAVER_LIMIT: `${limit}/1h` });

  const [first, startedAt] = [company.events.length, Date.now()];
  const ids = removed.map(({ id }) => id);
  company.removal = new Set();
  await company.each(removed, (person, random) =>
    random(2)
      ? company.send(person, 'DELETE_USER')
      : company.send(person, 'UPDATE_USER', { disabled: true }),
  );
  await company.each(removed.slice(removed.length / 2), (person) =>
    company.send(person, person.id ? 'UPDATE_USER' : 'CREATE_USER', {
      disabled: false,
      organizationId: person.organizationId,
    }),
  );
  // The replicas come back without the limit, which must release nobody.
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

  const wasClosed = ({ to }) => startedAt < to && to < Infinity;
  const closed = ids.filter((id) => system.byUserId.get(id)?.spells.some(wasClosed)).length;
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
    event.isReturned = isActive(person);
    if (event.isReturned) returned.add(id);
  }
  return { held: held.size, returned: returned.size };
}
