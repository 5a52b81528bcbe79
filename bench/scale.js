import assert from 'node:assert/strict';
import { OneAccessSender } from 'oneaccess-receiver/protocol';
import { KEYS, median, sendCreates } from './load.js';
import { countRows, MAIN, newSqliteUrl, run, startOurs } from './servers.js';
import { printTable } from './table.js';

const ROUNDS = 7;
const WRITES_A_ROUND = 1000;
const READING_MS = 400;

/** Fills a receiver through its callback, as one full sync would. */
export async function fill({ port }, count) {
  for (let sent = 0; sent < count; sent += 10_000) await sendCreates(port, 10_000, 32);
}

/** The 256 organizations that the users name, under one root. */
async function addOrganizations({ port }) {
  const sender = new OneAccessSender({ url: `http://127.0.0.1:${port}/callback`, ...KEYS });
  for (let index = 0; index < 256; index += 1) {
    const id = `org-${index.toString(16).padStart(2, '0')}`;
    const { code } = await sender.send('UPDATE_ORGANIZATION', { id, name: id, parentId: 'root' });
    assert.equal(code, '200');
  }
}

async function directoryOf(size) {
  const url = newSqliteUrl();
  const server = await startOurs(url);
  await fill(server, size);
  await addOrganizations(server);
  const [users, cursors] = [[], []];
  for (let cursor = ''; cursor !== null;) {
    const page = await server.api(`/users?limit=500${cursor && `&cursor=${cursor}`}`);
    users.push(page.items[0]);
    if (page.nextCursor) cursors.push(page.nextCursor);
    cursor = page.nextCursor;
  }
  const any = (list) => list[Math.floor(Math.random() * list.length)];
  const time = (path) => async () => {
    const times = [];
    for (const end = performance.now() + READING_MS; performance.now() < end;) {
      const startedAt = performance.now();
      await server.api(path());
      times.push(performance.now() - startedAt);
    }
    return median(times);
  };
  const measures = {
    'look-up by id, ms': time(() => `/users/${any(users).id}`),
    'look-up by username, ms': time(() => `/users?username=${any(users).username}`),
    'page of 100 users, ms': time(() => `/users?cursor=${any(cursors)}`),
    'page of 20 members, ms': time(
      () => `/users?limit=20&organizationId=${any(users).organizationId}`,
    ),
    'page of 100 events, ms': time(
      () => `/events?after=${Math.floor(Math.random() * (size - 100))}`,
    ),
    'page of 100 members of a subtree, ms': time(() => '/users?organizationId=root&recursive=true'),
    'orphaned users, none found, ms': time(() => '/users?orphaned=true'),
    'search without a match, ms': time(() => '/users?q=nobody'),
    'creates/s, 32 connections': async () =>
      (await sendCreates(server.port, WRITES_A_ROUND, 32)).rate,
  };
  return { size, url, server, measures };
}

async function exportPeak({ url, size }) {
  const { ended, output } = run([MAIN, 'export', 'users', '--format', 'csv'], {
    DATABASE_URL: url,
  });
  const peak = await ended;
  const users = size + ROUNDS * WRITES_A_ROUND;
  assert.equal(await countRows(url, 'oneaccess_users'), users);
  assert.equal(output().trim().split('\n').length, users + 1);
  return peak;
}

export async function scale() {
  const [large, small] = [await directoryOf(100_000), await directoryOf(10_000)];
  const rows = [];
  const add = (name, few, many) =>
    rows.push({ SQLite: name, '10,000 users': few, '100,000 users': many, ratio: many / few });
  for (const name of Object.keys(small.measures)) {
    const [few, many] = [[], []];
    for (let round = 0; round < ROUNDS; round += 1) {
      few.push(await small.measures[name]());
      many.push(await large.measures[name]());
    }
    add(name, median(few), median(many));
  }
  add('peak MB, service', await small.server.stop(), await large.server.stop());
  add('peak MB, export', await exportPeak(small), await exportPeak(large));
  printTable(`Scale. Median of ${ROUNDS} rounds, taken in turns.`, rows);
}
