import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fakeSystem } from '../../access/accounts/support.js';
import { startWatched, type Watched } from '../../operations/concerns/support.js';
import { command, hire, ledger, post, remove } from '../../access/leavers/support.js';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { countRows, scratchDatabase, sql } from '../../support/database.js';
import { drained, failed, operate, settled } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { launch } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { eventually, range } from '../../support/wait.js';

const newFile = () => `sqlite:${join(scratchFolder(), 'moved.db')}`;

const move = (from: string, to: string, flags = '') =>
  command({ databaseUrl: from }, `move --to ${to}${flags}`);

/** A database with some users, whose service has stopped. */
async function stopped(databaseUrl: string, ...ids: string[]) {
  const receiver = await startReceiver({ databaseUrl });
  await hire(receiver, ...ids);
  await receiver.stop();
  return databaseUrl;
}

/** What every route that reads answers, for each record and handler that the test has. */
async function answersOf(receiver: Watched) {
  await receiver.look();
  const document: any = await (await fetch(`${receiver.origin}/docs-json`)).json();
  // Not the trail, to which a move adds its entry.
  const routes = Object.keys(document.paths).filter(
    (path) => document.paths[path].get && !path.includes('/trail'),
  );
  const paths = routes.flatMap((route) =>
    ['li', 'gone', 'erased', 'hq'].map((id) => route.replace('{id}', id).replace('{name}', 'wiki')),
  );
  const answers: Record<string, unknown> = {};
  for (const path of new Set([...paths, '/api/v1/events?limit=1000', '/api/v1/users?q=李'])) {
    const headers = { authorization: `Bearer ${SECRETS.adminToken}` };
    const response = await fetch(receiver.origin + path, { headers });
    answers[path] = [response.status, await response.text()];
  }
  return answers;
}

// With TEST_POSTGRES_URL the middle stage is PostgreSQL, and otherwise another file.
it('goes there and back with every feature in use, and each route answers the same', async () => {
  const system = fakeSystem();
  system.add('stranger');
  const crm = { isUp: false, taken: [] as unknown[] };
  const handle = ({ subjectId }) => {
    if (!crm.isUp) throw new Error('The CRM is 宕机');
    crm.taken.push(subjectId);
  };
  const options = {
    handlers: [
      { name: 'crm', on: 'USER_DEACTIVATED' as const, handle },
      { name: 'mail', on: '*' as const, handle() {} },
      { name: 'wiki', accounts: system.accounts },
    ],
    retrySchedule: '1ms',
    leaverLimit: '3/1h',
    personField: 'employeeNo',
    reviewEvery: 'off',
    reconcileEvery: 'off',
    ...(await startTenant(['li'], ['HQ'])).options,
  };
  const start = (databaseUrl: string) => startWatched({ ...options, databaseUrl });

  let receiver = await start(newFile());
  await receiver.accept('UPDATE_ORGANIZATION', { id: 'hq', code: 'HQ', name: '总部' });
  const li = { id: 'li', username: 'li', name: "李'伟 😀", organizationId: 'hq', skills: ['Go'] };
  const first = receiver.sender.envelope('UPDATE_USER', { ...li, employeeNo: '007' });
  await receiver.sender.post(first);
  await Promise.all(range(260).map((n) => hire(receiver, `u${n}`)));
  await hire(receiver, 'gone', 'erased', 'skipped', 'held');
  await drained(receiver);
  await remove(receiver, 'erased', 'skipped', 'gone');
  for (const { id } of (await failed(receiver, 3)).slice(0, 2))
    await receiver.api(`/deliveries/${id}/skip`, { method: 'POST', body: { reason: 'By hand' } });
  await settled(receiver);
  expect((await post(receiver, '/users/erased/erase')).status).toBe(200);
  await operate(receiver, 'mail', 'pause');
  await operate(receiver, 'mail', 'backfill');
  await receiver.accept('UPDATE_USER', { id: 'held', disabled: true });
  await receiver.accept('CHECK_URL', 'random');
  await receiver.send('UPDATE_USER', { id: 'gone' });
  await post(receiver, '/reconciliation');
  await operate(receiver, 'wiki', 'review');
  await eventually(async () =>
    expect((await receiver.api('/handlers/wiki/review')).status).toBe(200),
  );
  await settled(receiver);
  await receiver.look();
  const { token } = JSON.parse(
    (await command(receiver, 'operators add dana --role viewer --json')).stdout,
  );
  await receiver.stop();

  receiver = await start(receiver.databaseUrl);
  const before = await answersOf(receiver);
  for (const target of [await scratchDatabase(), newFile()]) {
    const trail = await receiver.list('/trail');
    await receiver.stop();
    const { status, stdout, stderr } = await move(receiver.databaseUrl, target, ' --json');
    expect([status, stderr]).toEqual([0, expect.stringMatching(/Compared rows: (\d+) of \1\n$/)]);
    // A stopped service has no leases. So a table that is added later must be filled above.
    const unused = Object.entries(JSON.parse(stdout).tables).filter(([, rows]) => rows === 0);
    expect(unused).toEqual([['oneaccess_leases', 0]]);
    receiver = await start(target);
    expect(await answersOf(receiver)).toEqual(before);
    const moved = expect.objectContaining({ action: 'move', via: 'command', outcome: 'done' });
    expect(await receiver.list('/trail')).toEqual([moved, ...trail]);
    expect((await receiver.api('/me', { token })).body.name).toBe('dana');
    const { sequence } = (await receiver.api('/events/position')).body;
    expect(await receiver.sender.post(first)).toMatchObject({ code: '200', id: 'li' });
    expect(await receiver.list(`/events?after=${sequence}`)).toEqual([]);
  }

  crm.isUp = true;
  await post(receiver, '/deliveries/retry?handler=crm');
  await operate(receiver, 'mail', 'resume');
  await post(receiver, '/mass-removal/release');
  await drained(receiver);
  expect(crm.taken).toEqual(['gone', 'held']);
  expect(await ledger(receiver, '?open=true')).toEqual([]);
}, 120_000);

it('never uses a number again, though its row is gone, and leaves the source as it was', async () => {
  const [file, there, back] = [newFile(), await scratchDatabase(), newFile()];
  await stopped(file, 'a', 'b', 'c');
  await sql(file, 'DELETE FROM oneaccess_events WHERE sequence > 1');
  await sql(file, 'CREATE TABLE badges (id TEXT)');
  const digest = () =>
    createHash('sha256')
      .update(readFileSync(file.slice(7)))
      .digest('hex');
  const before = digest();
  expect((await move(file, there)).stdout).toContain('The table badges was not moved');
  expect(digest()).toBe(before);

  await stopped(there, 'd');
  await sql(there, 'DELETE FROM oneaccess_events WHERE sequence = 4');
  await move(there, back);
  await stopped(back, 'e');
  const events = await sql(back, 'SELECT sequence FROM oneaccess_events');
  expect(events).toEqual([{ sequence: 1 }, { sequence: 5 }]);
});

it('fails while the service runs, even if that is idle', async () => {
  const receiver = await startReceiver({ databaseUrl: await scratchDatabase() });
  await hire(receiver, 'li');
  const target = newFile();
  expect(await move(receiver.databaseUrl, target)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the source was written to meanwhile'),
  });
  await expect(startReceiver({ databaseUrl: target })).rejects.toThrow('has not finished');
});

it('leaves a target that nothing takes for whole when it is killed, and can be run again', async () => {
  const [source, target] = [await stopped(newFile(), 'li'), await scratchDatabase()];
  const { output, kill } = launch(['move', '--to', target], { env: { DATABASE_URL: source } });
  await eventually(() => expect(output.stderr).toContain('Copied rows'));
  await kill('SIGKILL');
  await expect(startReceiver({ databaseUrl: target })).rejects.toThrow('has not finished');
  for (const line of ['status', 'export users', `move --to ${newFile()}`]) {
    expect((await command({ databaseUrl: target }, line)).stderr).toContain('has not finished');
  }
  expect(await move(source, target)).toMatchObject({ status: 0 });
  expect(await (await startReceiver({ databaseUrl: target })).user('li')).toMatchObject({
    id: 'li',
  });
});

it('takes a target on which a service was only started', async () => {
  const [source, target] = [await stopped(newFile(), 'li'), await stopped(await scratchDatabase())];
  expect(await move(source, target)).toMatchObject({ status: 0 });
  expect(await countRows(target, 'oneaccess_users')).toBe(1);
});

it('refuses what it cannot do, and says why without the password', async () => {
  const [source, used] = [
    await stopped(newFile(), 'li'),
    await stopped(await scratchDatabase(), 'x'),
  ];
  const [backup, unused] = [newFile(), newFile()];
  await command({ databaseUrl: source }, `backup ${backup.slice(7)}`);
  const refusals = [
    [source, used, 'The target has data'],
    [source, source, 'The target has data'],
    [source, '', '--to is empty'],
    [source, 'mysql://u:hush@127.0.0.1/x', '--to must be sqlite:PATH or postgres://'],
    [source, 'postgres://u:hush@127.0.0.1:1/x', '--to'],
    [backup, unused, 'The source is a backup'],
    [await stopped(newFile()), unused, 'The source has no data'],
    [newFile(), unused, 'There is no database'],
  ];
  for (const [from, to, cause] of refusals) {
    const { status, stderr } = await move(from!, to!);
    expect([status, stderr]).toEqual([1, expect.stringContaining(cause!)]);
    expect(stderr).not.toContain('hush');
  }
  expect(await sql(used, 'SELECT id FROM oneaccess_users')).toEqual([{ id: 'x' }]);
  expect(existsSync(unused.slice(7))).toBe(false);
});
