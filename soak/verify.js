import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { HANDLERS } from './calls.js';
import { compareAccounts, expectLeaversClosed } from './crm/verify.js';
import { toArray, until } from './support.js';

const MAX_REVIEWS = 6;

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
    return items.every(isIdle);
  }
  await until('the deliveries', areAllIdle, { everyMs: 200 });
  await calls.read();
  await feed.catchUp();
}

/**
 * With the load stopped, checks each event since the last time, every copy, and then the accounts.
 *
 * @param ownCheck An episode's own. It goes first, since it names the cause.
 */
export async function settle(world, ownCheck) {
  const { company, calls, feed, operator, system } = world;
  if (company.unnoticed.size > 0) await operator.reconcile();
  await drain(world);
  ownCheck?.();
  for (const { n, person, isLeaver, isReturned } of company.events.slice(world.settled)) {
    assert.equal(feed.seen[n], 1, `The feed has event ${n} ${feed.seen[n] ?? 0} times`);
    for (const handler of isLeaver ? HANDLERS : person ? ['copy'] : []) {
      const fault = isReturned ? 'closed someone who was back, by' : 'never got';
      assert(calls.got[handler].has(n) === !isReturned, `${handler} ${fault} event ${n}`);
    }
  }
  world.settled = company.events.length;
  await compareCopies(world);
  expectLeaversClosed(world);
  for (let round = 1, isLast = false; !isLast; round += 1) {
    assert(round <= MAX_REVIEWS, "Following the review's advice does not end its findings");
    isLast = !(await operator.followReview());
    await drain(world);
  }
  compareAccounts(world);
  system.settledAt = Date.now();
}

/** Each copy has everyone who is employed. Beyond them it may have only disabled records, whose deletes were lost. */
async function compareCopies({ fleet, company, feed, calls }) {
  const outline = ({ username, id, n, attributes, disabled, organizationId }) => [
    username,
    [id, n ?? attributes.n, disabled, organizationId],
  ];
  const copies = {
    'The directory': (await toArray(fleet.list('/users'))).map(outline),
    "The feed reader's copy": [...feed.users.values()].map(outline),
    "The handler's copy": [...calls.accounts],
  };
  for (const [name, entries] of Object.entries(copies)) {
    const copy = new Map(entries);
    for (const [username, state] of company.employed.map(outline)) {
      const found = copy.get(username);
      assert(isDeepStrictEqual(found, state), `${name} has ${username} as ${found}, not ${state}`);
      copy.delete(username);
    }
    for (const [username, [, , disabled]] of copy)
      assert(disabled, `${name} has ${username}, who left`);
  }
}

/** At the end: the journal has each event once, and the ledger each leaver and nobody else. Returns how many left. */
export async function verifyRecords({ fleet, store, company }) {
  const kept = company.events.filter(({ isLost }) => !isLost);
  const [{ count }] = await store.sql(
    "SELECT COUNT(*) AS count FROM oneaccess_events WHERE source = 'callback' AND payload NOT LIKE '%isSync%'",
  );
  assert.equal(Number(count), kept.length, `The journal has ${count} events`);

  // `settle` has held each outcome here to the calls that the handlers really got.
  const expected = new Map(
    kept
      .filter(({ isLeaver }) => isLeaver)
      .map(({ id, at, username, type, isReturned, mayBeSpared }) => [
        `${id} ${new Date(at).toISOString()}`,
        [
          username,
          type === 'DELETE_USER' ? 'deleted' : 'disabled',
          ...HANDLERS.map(
            (name) => `${name} ${mayBeSpared ? 'ended' : isReturned ? 'returned' : 'done'}`,
          ),
        ],
      ]),
  );
  const disabledInLostStretch = new Set(
    company.events.filter(({ isLost, isLeaver }) => isLost && isLeaver).map(({ id }) => id),
  );

  let leavers = 0;
  for await (const { userId, username, how, sentAt, revocations } of fleet.list('/leavers')) {
    leavers += 1;
    const key = `${userId} ${sentAt}`;
    const wanted = expected.get(key);
    const plain = revocations.filter(({ handler }) => handler !== 'crm');
    const outcomes = plain.map(({ handler, status, at }) =>
      at && wanted?.includes(`${handler} ended`) ? `${handler} ended` : `${handler} ${status}`,
    );
    const found = [username, how, ...outcomes];
    if (expected.delete(key)) {
      assert(isDeepStrictEqual(found, wanted), `The ledger has ${key} as ${found}, not ${wanted}`);
      continue;
    }
    // It was entered late, by a sync, a reconciliation, or the create of their username's next holder.
    const hasLeft =
      company.byRecordId.get(userId).id !== userId || disabledInLostStretch.has(userId);
    assert(hasLeft, `The ledger has ${key} as ${found}, who never left`);
  }
  assert.equal(expected.size, 0, `The ledger lacks ${expected.size} leavers`);
  return leavers;
}
