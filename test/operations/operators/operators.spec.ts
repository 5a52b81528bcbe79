import { withShortcuts } from '../../access/accounts/support.js';
import { backUp } from '../../support/backup.js';
import { SECRETS } from '../../support/client.js';
import { lockDatabase, onSqlite, sql } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually } from '../../support/wait.js';
import { commandsOn } from '../actions/support.js';

async function start(options = {}) {
  const receiver = withShortcuts(await startReceiver(options));
  const statusFor = async (token: string) => (await receiver.api('/me', { token })).status;
  return { ...receiver, ...commandsOn(receiver), statusFor };
}

it('adds and removes an operator at once on every replica, and stores only a hash', async () => {
  const one = await start();
  const other = await start({ databaseUrl: one.databaseUrl });
  const added = await one.json('operators', 'add', '王芳', '--role', 'operator');
  const { token } = added;
  expect(added).toEqual({
    name: '王芳',
    role: 'operator',
    token: expect.stringMatching(/^\w{40}$/),
  });
  expect((await one.run('operators')).stdout).toBe('王芳: operator. Never seen.\n');
  for (const { api } of [one, other])
    expect((await api('/me', { token })).body).toEqual({ name: '王芳', role: 'operator' });
  await eventually(async () =>
    expect((await one.run('operators')).stdout).toMatch(/Last seen at 20/),
  );
  expect(
    JSON.stringify(await sql(one.databaseUrl, 'SELECT * FROM oneaccess_operators')),
  ).not.toContain(token);
  expect(JSON.stringify(await one.json('operators'))).not.toMatch(/hash/i);

  expect(await one.json('operators', 'remove', '王芳')).toEqual({ name: '王芳' });
  expect([await one.statusFor(token), await other.statusFor(token)]).toEqual([401, 401]);
});

it('knows ADMIN_TOKEN as admin-token, and API_TOKEN as nobody', async () => {
  const { api, statusFor } = await start();
  expect((await api('/me')).body).toEqual({ name: 'admin-token', role: 'operator' });
  expect(await statusFor(SECRETS.apiToken)).toBe(403);
  expect((await api('/trail', { token: SECRETS.apiToken })).status).toBe(403);
});

it('turns the API, its description and the console on with the first operator', async () => {
  const { origin, addOperator, statusFor } = await start({ apiToken: '', adminToken: '' });
  const statuses = () =>
    Promise.all(
      ['/console', '/docs-json'].map(async (path) => (await fetch(origin + path)).status),
    );
  expect([await statusFor('any'), ...(await statuses())]).toEqual([404, 404, 404]);
  const token = await addOperator('vera', 'viewer');
  expect([await statusFor('any'), await statusFor(token), ...(await statuses())]).toEqual([
    401, 200, 200, 200,
  ]);
});

it('takes the token from someone who leaves, but not while they are held, and never gives it to a namesake', async () => {
  const { hire, change, remove, api, run, addOperator, statusFor } = await start({
    leaverLimit: '1/1h',
  });
  await hire('1', { username: 'li' });
  await hire('2', { username: 'wu' });
  const [li, wu] = [
    await addOperator('li', 'operator', '--user', 'li'),
    await addOperator('wu', 'viewer', '--user', '2'),
  ];
  await change('1', { disabled: true });
  await remove('2');
  expect([await statusFor(li), await statusFor(wu)]).toEqual([401, 200]);
  await api('/mass-removal/release', { method: 'POST' });
  await hire('3', { username: 'wu' });
  expect(await statusFor(wu)).toBe(401);
  expect((await run('operators')).stdout).toContain('wu: viewer, user 2, who has left');
  expect((await run('operators', 'add', 'x', '--role', 'viewer', '--user', 'li')).stderr).toMatch(
    /disabled or deleted/,
  );
  await change('1', { disabled: false });
  expect(await statusFor(li)).toBe(200);
});

it.each([
  [['Dana', '--role', 'viewer'], /name is taken/],
  [['admin-token', '--role', 'viewer'], /name is taken/],
  [['Receiver', '--role', 'viewer'], /name is taken/],
  [['a\nb', '--role', 'viewer'], /A name has 1 to 64/],
  [['bo', '--role', 'admin'], /--role must be one of .*viewer, operator/],
  [['bo', '--role', 'viewer', '--user', 'nobody'], /No user has/],
])('refuses to add %j', async (args, message) => {
  const { run, json, addOperator } = await start();
  await addOperator('dana', 'operator');
  expect(await run('operators', 'add', ...args)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect((await json('operators')).items).toMatchObject([{ name: 'dana', role: 'operator' }]);
});

it('lets an operator look while the database takes no writes', async () => {
  const { databaseUrl, addOperator, statusFor } = await start();
  const token = await addOperator('dana', 'operator');
  const unlock = await lockDatabase(databaseUrl, 'oneaccess_operators');
  expect(await statusFor(token)).toBe(200);
  await unlock();
});

it('answers 503, and not 401, when it cannot read the operators', async () => {
  const { databaseUrl, addOperator, statusFor } = await start();
  const token = await addOperator('dana', 'operator');
  await sql(databaseUrl, 'ALTER TABLE oneaccess_operators RENAME TO elsewhere');
  expect([await statusFor(token), await statusFor(SECRETS.adminToken)]).toEqual([503, 200]);
});

onSqlite('a restore', () => {
  it('brings back no token that was removed since the backup, or whose user has left', async () => {
    const before = await start();
    const [stays, goes] = [
      await before.addOperator('dana', 'operator'),
      await before.addOperator('eve', 'operator'),
    ];
    await before.hire('omar');
    const left = await before.addOperator('omar', 'operator', '--user', 'omar');
    const backup = await backUp(before);
    await before.remove('omar');
    await before.run('erase', 'omar');
    await before.run('operators', 'remove', 'eve');
    await before.stop();
    expect((await before.run('restore', backup)).stderr).toMatch(/operator eve.*operator omar/s);
    const { statusFor } = await start({ databaseUrl: before.databaseUrl });
    expect([await statusFor(stays), await statusFor(goes), await statusFor(left)]).toEqual([
      200, 401, 401,
    ]);
  });
});
