import { movableClock } from '../concerns/support.js';
import { countRows, dump, sql } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';

const LONG_AGO = '2020-01-01T00:00:00.000Z';
const failing = {
  name: 'failing',
  on: 'DELETE_ORGANIZATION',
  handle: () => Promise.reject(new Error('down')),
} as const;

it('prunes old events without an open delivery, and tells a reader who missed them', async () => {
  const options = { handlers: [failing], timestampTolerance: 0 } as const;
  const first = await startReceiver(options);
  const { databaseUrl } = first;
  const old = { timestamp: Date.parse(LONG_AGO) };
  await first.accept('DELETE_ORGANIZATION', { id: 'held' }, old);
  await first.accept('UPDATE_USER', { id: 'gone', username: 'gone', name: 'PRIVATE' }, old);
  await first.accept('DELETE_USER', { id: 'gone' }, old);
  // All at once, the last could wait past the sender's timeout on a busy machine.
  for (const round of range(3)) {
    const usernames = range(199).map((n) => `u${round}-${n}`);
    await Promise.all(usernames.map((username) => first.accept('CREATE_USER', { username }, old)));
  }
  await first.accept(
    'CREATE_USER',
    { username: 'stamped-ahead' },
    { timestamp: Date.now() + 60_000 },
  );
  for (const table of ['events', 'receipts'])
    await sql(databaseUrl, `UPDATE oneaccess_${table} SET received_at = '${LONG_AGO}'`);
  await first.accept('CREATE_USER', { username: 'recent' }, old);
  await first.stop();

  const { api, list, logs } = await startReceiver({ ...options, databaseUrl });
  await eventually(async () => expect(await countRows(databaseUrl, 'oneaccess_receipts')).toBe(2));
  const counts = { refusals: 0, events: 600, receipts: 600, leavers: 0 };
  await eventually(() => expect(logs).toContainEqual(expect.objectContaining(counts)));
  const sequences = async (path: string) => (await list(path)).map(({ sequence }) => sequence);
  expect(await sequences('/events?order=desc')).toEqual([602, 1]);
  expect(await sequences('/events?after=601')).toEqual([602]);
  expect(await sequences('/events')).toEqual([602]);
  for (const after of [0, 1, 600]) expect((await api(`/events?after=${after}`)).status).toBe(410);
  expect(await list('/users')).toHaveLength(599);
  expect(JSON.stringify(await dump(databaseUrl))).not.toMatch(/private/i);
});

it("goes on counting, and keeps the last event's time, when the whole journal has been pruned", async () => {
  const receiver = await startReceiver({ retention: '50ms', timestampTolerance: 0 });
  for (const sequence of [1, 2]) {
    const before = Date.now();
    await receiver.accept('CREATE_USER', { username: 'a' });
    await eventually(async () => expect(await receiver.list('/events?order=desc')).toEqual([]));
    const lastEventAt = Date.parse((await receiver.api('/overview')).body.lastEventAt);
    expect(lastEventAt).toBeGreaterThanOrEqual(before);
    expect(await receiver.metrics()).toContain(
      `last_event_timestamp_seconds ${lastEventAt / 1000}\n`,
    );
    expect((await receiver.api('/events/position')).body).toEqual({ sequence });
    expect((await receiver.api(`/events?after=${sequence}`)).status).toBe(200);
  }
});

const DAY = 86_400_000;

async function stoppedWithLeaver() {
  const { databaseUrl, accept, stop } = await startReceiver();
  await accept('DELETE_USER', { id: 'leaver' });
  await stop();
  return databaseUrl;
}

it('keeps the ledger and the journal through starts with the year wrong', async () => {
  const [databaseUrl, advance] = [await stoppedWithLeaver(), movableClock()];
  for (const years of [2, 10]) {
    advance(years * 365 * DAY);
    const { logs, stop } = await startReceiver({ databaseUrl });
    await eventually(() => expect(JSON.stringify(logs)).toMatch(/Pruned|check the clock/));
    await stop();
    for (const table of ['leavers', 'events', 'receipts'])
      expect([table, await countRows(databaseUrl, `oneaccess_${table}`)]).toEqual([table, 1]);
  }
});

it('goes a day further with each sweep after a long stop', async () => {
  const [databaseUrl, advance] = [await stoppedWithLeaver(), movableClock()];
  advance(5.5 * DAY);
  for (const left of [1, 1, 0]) {
    const { logs, stop } = await startReceiver({ databaseUrl, leaverRetention: '60h' });
    const line = left ? /check the clock/ : /"leavers":1/;
    await eventually(() => expect(JSON.stringify(logs)).toMatch(line));
    await stop();
    expect(await countRows(databaseUrl, 'oneaccess_leavers')).toBe(left);
  }
});

it('is not set back by a start in an earlier year', async () => {
  const [databaseUrl, advance] = [await stoppedWithLeaver(), movableClock()];
  advance(-50 * 365 * DAY);
  await (await startReceiver({ databaseUrl })).stop();
  advance(50 * 365 * DAY + DAY / 2);
  await startReceiver({ databaseUrl, leaverRetention: '1h' });
  await eventually(async () => expect(await countRows(databaseUrl, 'oneaccess_leavers')).toBe(0));
});
