import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { HANDLERS } from './calls.js';
import { compareAccounts } from './crm/verify.js';
import { until } from './support.js';

/** The load outruns `crm`, whose backlog would grow from fault to fault until no wait was long enough. */
export function letCrmCatchUp({ fleet, operator }) {
  async function isNear() {
    const { items } = await fleet.api('/handlers');
    const { pending, failed } = items.find(({ name }) => name === 'crm');
    if (failed > 0) await operator.mendFailedDeliveries();
    return pending < 500;
  }
  return until('crm to catch up', isNear, { everyMs: 200 });
}

/** Waits until no delivery is open, and reads what the handlers and the feed have got. */
export async function drain({ fleet, calls, feed, operator }) {
  const isIdle = ({ pending, failed, backfill }) => pending + failed === 0 && !backfill?.running;
  async function areAllIdle() {
    const { items } = await fleet.api('/handlers');
    if (items.some(({ failed }) => failed > 0)) await operator.mendFailedDeliveries();
    return items.every(isIdle) && !(await operator.pushLocked());
  }
  await until('the deliveries', areAllIdle, { everyMs: 200 });
  await calls.read();
  await feed.catchUp();
}

/**
 * With the load stopped, checks each event since the last time, and then every copy.
 *
 * @param ownCheck An episode's own. It goes first, since it names the cause.
 */
export async function settle(world, ownCheck) {
  const { company, calls, feed } = world;
  await drain(world);
  ownCheck?.();
  for (const { n, isLeaver, isReturned } of company.events.slice(world.settled)) {
    assert.equal(feed.seen[n], 1, `The feed has event ${n} ${feed.seen[n] ?? 0} times`);
    for (const handler of isLeaver ? HANDLERS : ['copy']) {
      const fault = isReturned ? 'closed someone who was back, by' : 'never got';
      assert(calls.got[handler].has(n) === !isReturned, `${handler} ${fault} event ${n}`);
    }
  }
  world.settled = company.events.length;
  await compareCopies(world);
  compareAccounts(world);
}

/** Those who left are absent or disabled in the company, so this also finds a leaver with access. */
export async function compareCopies({ fleet, company, feed, calls }, { activeOnly } = {}) {
  const outline = ({ username, id, n, attributes, disabled, organizationId }) => [
    username,
    [id, n ?? attributes.n, disabled, organizationId],
  ];
  const isCompared = ([, [, , disabled]]) => !activeOnly || !disabled;
  const employed = company.people.filter(({ id }) => id);
  const expected = employed.map(outline).filter(isCompared);
  const users = [];
  for await (const user of fleet.list('/users')) users.push(user);
  const copies = {
    'The directory': users.map(outline),
    "The feed reader's copy": [...feed.users.values()].map(outline),
    "The handler's copy": [...calls.accounts],
  };
  for (const [name, entries] of Object.entries(copies)) {
    const copy = new Map(entries);
    for (const [username, state] of expected) {
      const found = copy.get(username);
      assert(isDeepStrictEqual(found, state), `${name} has ${username} as ${found}, not ${state}`);
    }
    assert.equal(
      entries.filter(isCompared).length,
      expected.length,
      `${name} has someone who left`,
    );
  }
}

/** At the end: the journal has each event once, and the ledger each leaver. Returns how many left. */
export async function verifyRecords({ fleet, store, company, reconciled }) {
  const kept = company.events.filter(({ isLost }) => !isLost);
  const [{ count }] = await store.sql('SELECT COUNT(*) AS count FROM oneaccess_events');
  assert.equal(Number(count), kept.length + reconciled.length, `The journal has ${count} events`);

  // `settle` has held each outcome here to the calls that the handlers really got.
  const entry = (username, how, status) => [
    username,
    how,
    ...HANDLERS.map((h) => `${h} ${status}`),
  ];
  const expected = new Map([
    ...kept
      .filter(({ isLeaver }) => isLeaver)
      .map(({ id, at, person, type, isReturned, mayBeSpared }) => [
        `${id} ${new Date(at).toISOString()}`,
        entry(
          person.username,
          type === 'DELETE_USER' ? 'deleted' : 'disabled',
          mayBeSpared ? 'ended' : isReturned ? 'returned' : 'done',
        ),
      ]),
    ...reconciled.map(({ id, username }) => [
      `${id} reconcile`,
      entry(username, 'disabled', 'done'),
    ]),
  ]);
  const leavers = expected.size;
  for await (const leaver of fleet.list('/leavers')) {
    const { userId, username, how, source, sentAt, revocations } = leaver;
    const key = `${userId} ${source === 'callback' ? sentAt : source}`;
    const wanted = expected.get(key);
    const plain = revocations.filter(({ handler }) => handler !== 'crm');
    const outcomes = plain.map(({ handler, status, at }) =>
      at && wanted?.includes(`${handler} ended`) ? `${handler} ended` : `${handler} ${status}`,
    );
    const found = [username, how, ...outcomes];
    assert(isDeepStrictEqual(found, wanted), `The ledger has ${key} as ${found}, not ${wanted}`);
    expected.delete(key);
  }
  assert.equal(expected.size, 0, `The ledger lacks ${expected.size} leavers`);
  return leavers;
}
