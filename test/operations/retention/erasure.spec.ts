import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SECRETS } from '../../support/client.js';
import { connect, dump, onSqlite, POSTGRES_URL, sql } from '../../support/database.js';
import { drained, operate } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { cli, startService } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { eventually, range } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

function filesWithPrivateData(databaseUrl: string) {
  const folder = dirname(databaseUrl.slice('sqlite:'.length));
  return readdirSync(folder).filter((name) => readFileSync(join(folder, name)).includes('private'));
}

it.each(['the route', 'the command'])('leaves nothing of a deleted user, by %s', async (way) => {
  const service = await startService((await startTenant(['other'])).env);
  const { accept, send, api, list, databaseUrl } = service;
  await send('CREATE_USER', { username: 'private1', name: 'x'.repeat(300) });
  const id = await accept('CREATE_USER', {
    username: 'private1',
    email: 'private@example.com',
    notes: 'private '.repeat(2000),
  });
  await Promise.all(range(100).map((n) => accept('CREATE_USER', { username: `u${n}` })));
  for (const username of ['private2', 'private3'])
    await accept('UPDATE_USER', { id, username, mobile: username });
  await send('UPDATE_USER', { id, username: 'private4', disabled: 'maybe' });
  await send('UPDATE_USER', { id: 'someone-else' });
  await api('/reconciliation', { method: 'POST' });
  await accept('DELETE_USER', { id });
  await eventually(async () =>
    expect(await sql(databaseUrl, 'SELECT 1 FROM oneaccess_refusals')).toHaveLength(3),
  );
  const outline = async () =>
    (await list('/events')).map(({ id, sequence, transitions }) => [id, sequence, transitions]);
  const before = await outline();

  for (const refusals of [2, 0]) {
    const answer =
      way === 'the route'
        ? (await api(`/users/${id}/erase`, { method: 'POST' })).body
        : JSON.parse(
            (await cli(['erase', id, '--json'], { env: { DATABASE_URL: databaseUrl } })).stdout,
          );
    expect(answer).toEqual({ id, events: 4, refusals });
  }
  if (!POSTGRES_URL) expect(filesWithPrivateData(databaseUrl)).toEqual([]);
  const served = [
    await list('/events'),
    await list('/refusals'),
    await api('/reconciliation'),
    await dump(databaseUrl),
  ];
  expect(JSON.stringify(served)).not.toContain('private');
  expect(await outline()).toEqual(before);
  expect(await list('/refusals')).toHaveLength(1);
  expect((await send('UPDATE_USER', { id, username: 'back' })).code).toBe('404');
  await accept('CREATE_USER', { username: 'private3' });
});

it('refuses an unknown or live user, one with an open delivery, and API_TOKEN', async () => {
  const receiver = await startReceiver({
    handlers: [{ name: 'a', on: 'DELETE_USER', handle() {} }],
  });
  const erase = async (id: string, token?: string) =>
    (await receiver.api(`/users/${id}/erase`, { method: 'POST', token })).status;
  const id = await receiver.accept('CREATE_USER', { username: 'a' });
  expect([await erase('%00'), await erase(id), await erase(id, SECRETS.apiToken)]).toEqual([
    404, 409, 403,
  ]);
  await operate(receiver, 'a', 'pause');
  await receiver.accept('DELETE_USER', { id });
  expect(await erase(id)).toBe(409);
  await operate(receiver, 'a', 'resume');
  await drained(receiver);
  expect(await erase(id)).toBe(200);
});

it('keeps the refusals of someone whose username the erased user only asked for', async () => {
  const { accept, send, api, list, databaseUrl } = await startReceiver();
  const id = await accept('CREATE_USER', { username: 'leaver' });
  await accept('CREATE_USER', { username: 'stays' });
  await send('CREATE_USER', { username: 'stays', name: 'x'.repeat(300) });
  await send('UPDATE_USER', { id, username: 'stays', disabled: true });
  await accept('DELETE_USER', { id });
  await eventually(async () =>
    expect(await sql(databaseUrl, 'SELECT 1 FROM oneaccess_refusals')).toHaveLength(2),
  );
  expect((await api(`/users/${id}/erase`, { method: 'POST' })).body.refusals).toBe(1);
  expect(await list('/refusals')).toMatchObject([{ type: 'CREATE_USER', username: 'stays' }]);
});

describe('the command', () => {
  async function startWithLeavers() {
    const receiver = await startReceiver();
    for (const id of ['a', 'b', 'live'])
      await receiver.accept('UPDATE_USER', { id, username: id === 'live' ? id : `private-${id}` });
    for (const id of ['a', 'b']) await receiver.accept('DELETE_USER', { id });
    const env = { DATABASE_URL: receiver.databaseUrl };
    return { ...receiver, erase: (...args: string[]) => warmCli(['erase', ...args], { env }) };
  }

  it('says what it did for one id, or why it did not', async () => {
    const { erase } = await startWithLeavers();
    expect(await erase('a')).toEqual({
      status: 0,
      stdout:
        "Erased a, private-a, from 2 events and 0 refusals. Backups, logs and handlers' copies still have the data: clear those yourself.\n",
      stderr: '',
    });
    expect(await erase('unknown', '--json')).toEqual({
      status: 1,
      stdout: '',
      stderr: 'No user has that id.\n',
    });
  });

  it('erases the others when some of several ids are refused, and names those', async () => {
    const { erase, databaseUrl } = await startWithLeavers();
    const { status, stdout, stderr } = await erase('a', 'unknown', 'b', 'a', 'live', '--json');
    expect(status).toBe(1);
    expect(stdout).toBe('{"id":"a","events":2,"refusals":0}\n{"id":"b","events":2,"refusals":0}\n');
    expect(stderr).toMatch(
      /^Not erased: unknown. No user has that id.\nNot erased: live. The user is not deleted.*\n$/,
    );
    expect(JSON.stringify(await dump(databaseUrl))).not.toContain('private');
  });

  onSqlite('on SQLite', () => {
    it('rewrites the file once for several ids, and not at all if each is refused', async () => {
      const { erase, databaseUrl } = await startWithLeavers();
      // Each VACUUM raises this by one.
      const version = async () =>
        (await sql(databaseUrl, 'PRAGMA schema_version'))[0].schema_version;
      const before = await version();
      expect((await erase('unknown', 'live')).status).toBe(1);
      expect(await version()).toBe(before);
      expect((await erase('a', 'b', 'live')).status).toBe(1);
      expect(await version()).toBe(before + 1);
      expect(filesWithPrivateData(databaseUrl)).toEqual([]);
    });

    it('fails while a reader holds the old pages, and clears them when it is run again', async () => {
      const { erase, accept, databaseUrl } = await startWithLeavers();
      const reader = await connect(databaseUrl);
      await reader.query('BEGIN');
      await reader.query('SELECT * FROM oneaccess_users');
      const refused = await erase('a', 'b').finally(() => reader.destroy());
      expect(refused).toEqual({
        status: 1,
        stdout: '',
        stderr: expect.stringContaining('Erase again: A reader holds the old pages'),
      });
      await accept('CREATE_USER', { username: 'next' });
      expect((await erase('a', 'b')).status).toBe(0);
      expect(filesWithPrivateData(databaseUrl)).toEqual([]);
    });
  });
});

it("keeps an erased user's username out of later refusals", async () => {
  const { accept, send, api, list, databaseUrl } = await startReceiver();
  const id = await accept('CREATE_USER', { username: 'private' });
  await accept('DELETE_USER', { id });
  await api(`/users/${id}/erase`, { method: 'POST' });
  for (const more of [{}, { disabled: true }, { disabled: 'maybe' }]) {
    expect((await send('UPDATE_USER', { id, username: 'private', ...more })).code).not.toBe('200');
    expect((await list('/refusals'))[0]).toMatchObject({ subjectId: id, username: null });
  }
  const stored = () => sql(databaseUrl, 'SELECT * FROM oneaccess_refusals');
  await eventually(async () => expect(await stored()).toHaveLength(3));
  expect(JSON.stringify([await stored(), await dump(databaseUrl)])).not.toContain('private');
});
