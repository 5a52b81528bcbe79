// The fixtures were written by release 0.1.0 (commit 5410207). Each JSON file beside a database has
// the requests that made it, and what that release then served. Never make them anew.
import { copyFileSync, readFileSync } from 'node:fs';
import { POSTGRES_URL, scratchDatabase, sql } from '../support/database.js';
import { startReceiver } from '../support/receiver.js';
import { eventually } from '../support/wait.js';

const FIXTURE = `test/fixtures/format-1/${POSTGRES_URL ? 'postgres' : 'sqlite'}`;
const released = JSON.parse(readFileSync(`${FIXTURE}.json`, 'utf8'));

async function upgrade(options = {}) {
  const databaseUrl = await scratchDatabase();
  if (POSTGRES_URL) await sql(databaseUrl, readFileSync(`${FIXTURE}.sql`, 'utf8'));
  else copyFileSync(`${FIXTURE}.db`, databaseUrl.slice('sqlite:'.length));
  return startReceiver({ databaseUrl, retention: '100y', timestampTolerance: 0, ...options });
}

it('serves all that the first release served', async () => {
  const { list } = await upgrade();
  expect(await list('/users')).toEqual(released.users);
  expect(await list('/organizations')).toEqual(released.organizations);
  expect(await list('/events')).toMatchObject(released.events);
  expect(await list('/deliveries')).toMatchObject(released.deliveries);
  expect(await list(`/users?organizationId=${released.organizations[1].id}`)).toHaveLength(2);
});

it('knows its requests as duplicates, and its tombstones as deleted', async () => {
  const { sender, send, list } = await upgrade();
  for (const { envelope, reply } of released.requests) {
    expect(await sender.post(envelope)).toEqual(reply);
  }
  const { subjectId: id, sentAt } = released.events.find(({ type }) => type === 'DELETE_USER');
  const before = { timestamp: Date.parse(sentAt) - 5000 };
  expect((await send('UPDATE_USER', { id, name: 'Back' })).code).toBe('404');
  expect((await send('CREATE_USER', { username: 'jonas.berg' }, before)).code).toBe('400');
  expect(await list('/events')).toHaveLength(released.events.length);
});

it('finishes its deliveries in order, and takes new events', async () => {
  const seen = { mail: [] as string[], crm: [] as string[] };
  const handlers = Object.entries(seen).map(([name, ids]) => ({
    name,
    on: '*',
    handle: ({ id }) => ids.push(id),
  }));
  const { accept, api, list } = await upgrade({ handlers });
  await accept('UPDATE_USER', { id: 'stuck', name: 'Third' });
  await eventually(async () => expect(seen.crm).toHaveLength(7));
  expect(seen.mail).toEqual([]);
  await api('/deliveries/retry', { method: 'POST' });
  await eventually(async () => expect(await list('/deliveries')).toEqual([]));

  const added = (await list('/events')).at(-1);
  expect(added.previous).toEqual(released.users.find(({ id }) => id === 'stuck'));
  for (const [name, ids] of Object.entries(seen)) {
    const open = released.deliveries.filter(({ handler }) => handler === name);
    expect(ids).toEqual([...open.map(({ event }) => event.id), added.id]);
  }
});
