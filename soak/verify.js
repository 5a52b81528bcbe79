import assert from 'node:assert/strict';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { isDeepStrictEqual } from 'node:util';
import { until } from './support.js';

/** Holds the directory, the feed and the handler's copy to the company. Returns the users left. */
export async function verify(fleet, company, feed) {
  await until(
    'the deliveries',
    async () => {
      // A delivery that three kills happened to cut off waits for an operator.
      await fleet.api('/deliveries/retry', 'POST');
      const [{ pending, failed, backfill }] = (await fleet.api('/handlers')).items;
      return pending + failed === 0 && !backfill?.running;
    },
    900_000,
  );

  for (let n = 0; n < company.events; n += 1) {
    assert.equal(feed.seen[n], 1, `The feed has event ${n} ${feed.seen[n] ?? 0} times`);
  }
  const [{ count }] = await fleet.store.sql('SELECT COUNT(*) AS count FROM oneaccess_events');
  assert.equal(Number(count), company.events, `The journal has ${count} events`);

  const users = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await fleet.api(`/users?limit=1000${cursor && `&cursor=${cursor}`}`);
    users.push(...page.items);
    cursor = page.nextCursor;
  }
  // Those who left are absent or disabled here, so each comparison also finds a leaver with access.
  const expected = company.people
    .filter(({ id }) => id)
    .map(({ username, id, n, disabled, organizationId }) => [
      username,
      [id, n, disabled, organizationId],
    ]);
  const outline = ({ username, id, attributes, disabled, organizationId }) => [
    username,
    [id, attributes.n, disabled, organizationId],
  ];
  const copies = {
    'The directory': users.map(outline),
    "The feed reader's copy": [...feed.users.values()].map(outline),
    "The handler's copy": await handlerCopy(join(fleet.folder, 'copy')),
  };
  for (const [name, entries] of Object.entries(copies)) {
    const copy = new Map(entries);
    for (const [username, state] of expected) {
      const found = copy.get(username);
      assert(isDeepStrictEqual(found, state), `${name} has ${username} as ${found}, not ${state}`);
    }
    assert.equal(entries.length, expected.length, `${name} has someone who left`);
  }
  return users.length;
}

async function handlerCopy(path) {
  const [copy, newest] = [new Map(), new Map()];
  for await (const line of createInterface({ input: createReadStream(path) })) {
    const [username, id, state] = JSON.parse(line);
    const n = state?.[0] ?? Infinity;
    assert(
      n >= (newest.get(id) ?? 0),
      `The handler got an older state of ${username} after a newer`,
    );
    newest.set(id, n);
    if (state) copy.set(username, [id, ...state]);
    else copy.delete(username);
  }
  return [...copy];
}
