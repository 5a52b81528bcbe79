// Keeping accounts where it meets failures, a kill, the brake, a restore, erasure and other handlers.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { OneAccessModule } from '../../../src/index.js';
import { command, ledger, post } from '../leavers/support.js';
import { backUp, restore } from '../../support/backup.js';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { countRows, sql } from '../../support/database.js';
import { expireLeases, failed, handlerFile, settled } from '../../support/deliveries.js';
import { moduleOf, startHost } from '../../support/host.js';
import { startReceiver } from '../../support/receiver.js';
import { startService } from '../../support/service.js';
import { eventually, gate } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';
import { directoryOf, fakeSystem, keeping, withShortcuts } from './support.js';

const attempted = ({ list }) =>
  eventually(async () => {
    const [delivery] = await list('/deliveries');
    expect(delivery.lastError).not.toBeNull();
    return delivery;
  });

describe('a leaver', () => {
  it('is not done while close does nothing, and the export shows what was verified', async () => {
    const system = fakeSystem();
    const { close } = system.accounts;
    system.accounts.close = () => undefined;
    const crm = await keeping(system);
    await crm.hire('li');
    await crm.idle();
    await crm.remove('li');
    const { id, lastError } = await attempted(crm);
    expect(lastError).toBe('close returned, but find shows that the account 1 is still open');
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'pending', verifiedAt: null });

    system.accounts.close = close;
    await post(crm, `/deliveries/${id}/retry`);
    await crm.idle();
    const { verifiedAt } = await crm.revocationOf('li');
    const [header, row] = (await command(crm, 'export leavers --format csv')).stdout.split('\r\n');
    expect(header).toMatch(/,account,verifiedAt,closedAgainAt,reason$/);
    expect(row!.split(',').slice(-4)).toEqual(['li', verifiedAt, '', '']);
  });

  it('who is back when their turn comes is returned, also if a replay then leaves them out', async () => {
    const crm = await keeping(fakeSystem());
    await crm.hire('li');
    await crm.idle();
    await crm.ask('pause');
    await crm.change('li', { disabled: true });
    await crm.ask('backfill?leavers=true');
    await crm.change('li', { disabled: false });
    await crm.ask('resume');
    await crm.idle();
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'returned' });
    expect(await crm.list('/handlers')).toMatchObject([{ replay: { leftOut: { active: 1 } } }]);
  });

  it("does not wait behind a namesake's conflict", async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.hire('old', { username: 'li' });
    await crm.idle();
    await crm.remove('old');
    await crm.idle();
    system.rows[0].active = true;
    await crm.hire('new', { username: 'li' });
    await failed(crm);
    await crm.ask('push', { users: ['old'] });
    await eventually(() => expect(system.lines()).toEqual(['1 li closed']));
  });

  it('gets no account if they leave while the system is being asked, nor loses one if they come back', async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    const { find } = system.accounts;
    const duringFind = (id: string, disabled: boolean) => {
      system.accounts.find = async (query) => {
        system.accounts.find = find;
        await crm.change(id, { disabled });
        return find(query);
      };
    };
    duringFind('li', true);
    await crm.hire('li');
    await crm.idle();
    await crm.hire('wu');
    await crm.idle();
    duringFind('wu', false);
    await crm.change('wu', { disabled: true });
    await crm.idle();
    expect(new Set(system.calls)).toEqual(new Set(['put wu']));
  });

  it('is not reopened by an earlier delivery, a backfill, a push or a link', async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.hire('li');
    await crm.idle();
    await crm.ask('pause');
    await crm.change('li', { mobile: '139' });
    await crm.ask('push', { users: ['li'] });
    await crm.change('li', { disabled: true });
    await crm.ask('link', { user: 'li', accountId: 1 });
    await crm.ask('backfill');
    await crm.ask('resume');
    await crm.idle();
    expect(new Set(system.calls.slice(1))).toEqual(new Set(['close li']));
  });
});

it('makes no second account after a kill between put and the link, though the user is renamed', async () => {
  const file = join(scratchFolder(), 'accounts.json');
  const ONEACCESS_HANDLERS = handlerFile(`
    import { existsSync, readFileSync, writeFileSync } from 'node:fs';
    const file = ${JSON.stringify(file)};
    const list = () => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : []);
    export default [{ name: 'crm', accounts: {
      list,
      find: ({ id, username }) => list().find((one) => one.id === id || one.username === username),
      put({ username }, account) {
        const saved = { id: account?.id ?? 'a' + list().length, username, active: true };
        writeFileSync(file, JSON.stringify([...list().filter(({ id }) => id !== saved.id), saved]));
        if (!account) process.kill(process.pid, 'SIGKILL');
        return saved;
      },
      close() {},
    } }];`);
  const first = withShortcuts(await startService({ ONEACCESS_HANDLERS }));
  await first.ask('pause');
  await first.hire('li');
  await first.ask('resume').catch(() => undefined);
  await first.exited;

  const { databaseUrl } = first;
  const between = withShortcuts(await startReceiver({ databaseUrl }));
  for (const username of ['wei', 'wei.li']) await between.change('li', { username });
  await between.stop();
  await expireLeases(databaseUrl);
  await withShortcuts(await startService({ ONEACCESS_HANDLERS, DATABASE_URL: databaseUrl })).idle();
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual([
    { id: 'a0', username: 'wei.li', active: true },
  ]);
});

it('changes nothing more once an attempt has timed out', async () => {
  const system = fakeSystem();
  const [slow, answered] = [gate(), gate()];
  system.accounts.wants = () => slow.opened.then(() => (answered.open(), true));
  const crm = await keeping(system, {}, { timeout: 1500 });
  await crm.hire('li');
  const { id, lastError } = await attempted(crm);
  expect(lastError).toBe('Timed out after 1500 ms');
  await post(crm, `/deliveries/${id}/skip`);
  slow.open();
  await answered.opened;
  await crm.hire('wu');
  await eventually(() => expect(system.calls).toEqual(['put wu']));
});

describe('a mass removal', () => {
  async function braked() {
    const system = fakeSystem();
    const crm = await keeping(system, { leaverLimit: '1/1h' });
    for (const id of ['first', 'li']) await crm.hire(id);
    await crm.idle();
    await crm.ask('pause');
    await crm.change('li', { mobile: '139' });
    for (const id of ['first', 'li']) await crm.change(id, { disabled: true });
    await crm.ask('push', { users: ['li'] });
    await crm.ask('backfill');
    await crm.ask('resume');
    await eventually(() => expect(system.calls).toContain('close first'));
    await settled(crm);
    expect(system.lines()).toEqual(['1 first closed', '2 li open']);
    return { system, crm };
  }

  it('keeps the accounts of the held open until its release', async () => {
    const { system, crm } = await braked();
    expect((await crm.ask('link', { user: 'first', accountId: 2 })).status).toBe(409);
    await post(crm, '/mass-removal/release');
    await crm.idle();
    expect(system.lines()).toEqual(['1 first closed', '2 li closed']);
    expect(await ledger(crm)).toEqual(['first: crm done', 'li: crm done']);
  });

  it('that is undone leaves everyone their own account', async () => {
    const { system, crm } = await braked();
    for (const id of ['first', 'li']) await crm.change(id, { disabled: false });
    await post(crm, '/mass-removal/release');
    await crm.idle();
    expect(system.lines()).toEqual(['1 first open', '2 li open']);
    expect(system.calls).not.toContain('close li');
  });
});

describe('after a restore', () => {
  it('waits with a reopening until the steps are done, and uses no attempt', async () => {
    const system = fakeSystem();
    const before = await keeping(system);
    for (const disabled of [false, true]) {
      await before.hire('li', { disabled });
      await before.idle();
    }
    const backup = await backUp(before);
    await before.stop();
    await restore(before, backup);

    const crm = await keeping(system, { databaseUrl: before.databaseUrl });
    await crm.change('li', { disabled: false });
    expect(await attempted(crm)).toMatchObject({
      attempts: 0,
      lastError: expect.stringContaining('restore'),
    });
    await crm.hire('wu');
    await eventually(() => expect(system.lines()).toEqual(['1 li closed', '2 wu open']));
    await command(crm, 'restore --done');
    await crm.idle();
    expect(system.lines()).toEqual(['1 li open', '2 wu open']);
  });

  it("does not take a newcomer's account for the one that was being made in the backup", async () => {
    const system = fakeSystem();
    const { put } = system.accounts;
    system.accounts.put = () => Promise.reject(new Error('Down'));
    const before = await keeping(system);
    await before.hire('old', { username: 'li' });
    await attempted(before);
    const backup = await backUp(before);
    await before.stop();
    system.accounts.put = put;
    system.add('li', { madeFor: 'new' });
    await restore(before, backup);

    const crm = await keeping(system, { databaseUrl: before.databaseUrl });
    await crm.remove('old');
    await crm.hire('new', { username: 'li' });
    await crm.ask('resume');
    await eventually(async () =>
      expect(await crm.list('/deliveries?status=failed')).not.toEqual([]),
    );
    expect(system.calls).toEqual([]);

    await crm.ask('link', { user: 'new', accountId: '1' });
    await post(crm, '/deliveries/retry?handler=crm');
    await crm.idle();
    expect(system.lines()).toEqual(['1 li open']);
  });

  it('closes a leaver from the backup whose username is in use again', async () => {
    const system = fakeSystem();
    const before = await keeping(system);
    await before.hire('old', { username: 'li' });
    await before.idle();
    await before.ask('pause');
    await before.remove('old');
    const backup = await backUp(before);
    await before.stop();
    await restore(before, backup);

    const crm = await keeping(system, { databaseUrl: before.databaseUrl });
    await crm.hire('new', { username: 'li' });
    await crm.ask('resume');
    await crm.idle();
    expect(system.lines()).toEqual(['1 left-1 closed', '2 li open']);
  });
});

it('makes no account for check', async () => {
  const system = fakeSystem();
  const crm = await keeping(system);
  expect(await warmCli(['check', crm.url])).toMatchObject({ status: 0 });
  await crm.idle();
  expect([system.calls, await countRows(crm.databaseUrl, 'oneaccess_links')]).toEqual([[], 0]);
});

it('keeps no username or person of someone erased, even after a replay', async () => {
  const system = fakeSystem();
  const crm = await keeping(system);
  await crm.hire('u1', { username: 'zhang.san', employeeNo: 'E-4711' });
  await crm.idle();
  await crm.remove('u1');
  await crm.idle();
  const stored = async () =>
    JSON.stringify([
      await sql(crm.databaseUrl, 'SELECT * FROM oneaccess_links'),
      await sql(crm.databaseUrl, 'SELECT * FROM oneaccess_revocations'),
    ]);
  expect(await stored()).toMatch(/zhang.san.*E-4711.*zhang.san/);
  expect((await post(crm, '/users/u1/erase')).status).toBe(200);
  system.rows[0].active = true;
  await crm.ask('backfill?leavers=true');
  await crm.idle();
  expect(system.lines()).toEqual(['1 zhang.san closed']);
  expect(await stored()).not.toMatch(/zhang|4711/);
});

it('has one owner for each account with two replicas, and forgets the links of a retired handler', async () => {
  const system = fakeSystem();
  const one = await keeping(system);
  const { databaseUrl } = one;
  const other = await keeping(system, { databaseUrl });
  await Promise.all([one.hire('li'), other.hire('wu')]);
  await other.idle();
  await one.stop();
  await other.remove('li');
  await other.idle();
  expect(system.rows.map(({ username, active }) => [username, active]).sort()).toEqual([
    ['li', false],
    ['wu', true],
  ]);
  await other.stop();
  expect(await command(other, 'retire crm')).toMatchObject({ status: 0 });
  expect(await countRows(databaseUrl, 'oneaccess_links')).toBe(0);
});

describe('a connector that misbehaves', () => {
  const account = { id: 1, username: 'li', active: true };

  it.each([
    ['find', () => 'li', 'find must return an account'],
    [
      'find',
      () => ({ ...account, active: 1 }),
      'find returned an account whose active is not true or false',
    ],
    ['put', () => undefined, 'put must return an account'],
    ['put', () => ({ ...account, id: null }), 'put returned an account whose id is not'],
    ['put', () => ({ ...account, username: '' }), 'put returned an account whose username is not'],
    ['put', () => ({ ...account, email: 5 }), 'put returned an account whose email is not'],
    [
      'put',
      () => ({ ...account, active: false }),
      'put must open the account, but its active is false',
    ],
    ['wants', () => undefined, 'wants must return true or false'],
    ['usernameOf', async () => 'li', 'usernameOf must return text'],
  ])('fails the attempt, and names %s', async (name, wrong, message) => {
    const system = fakeSystem();
    system.accounts[name] = wrong;
    const crm = await keeping(system);
    await crm.hire('li');
    expect(await attempted(crm)).toMatchObject({
      status: 'pending',
      lastError: expect.stringContaining(message),
    });
  });

  it("cannot give a user another's account", async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.hire('li');
    await crm.idle();
    system.accounts.put = () => account;
    await crm.hire('wu');
    expect((await attempted(crm)).lastError).toBe("The account 1 is another user's");
  });

  it.each([
    [{ close: undefined }, {}, 'needs accounts.close to be a function'],
    [{ wants: true }, {}, 'needs accounts.wants to be a function'],
    [{ want: () => false }, {}, 'has accounts.want, which should be spelt wants'],
    [{ ignore: ['root'] }, {}, 'has ignore inside accounts'],
    [{}, { ignore: 'root' }, 'needs ignore to be a list'],
    [{}, { on: '*' }, 'has the unknown option "on"'],
    [{}, { phase: 'before-commit' }, 'can only keep accounts after the commit'],
  ])('stops the start: %j %j', async (functions, entry, message) => {
    const system = fakeSystem();
    Object.assign(system.accounts, functions);
    await expect(keeping(system, {}, entry)).rejects.toThrow(message);
  });
});

describe('push and link', () => {
  it('give a plain handler the named people as they are now', async () => {
    const seen: string[] = [];
    const handle = ({ type, source, record, previous }) => {
      if (source === 'backfill')
        seen.push(`${type} ${(record ?? previous).username} ${record?.mobile}`);
    };
    const handlers: any = [
      { name: 'crm', on: '*', handle },
      { name: 'leavers', on: 'USER_DEACTIVATED', handle },
    ];
    const crm = withShortcuts(await startReceiver({ handlers }));
    for (const id of ['li', 'wu', 'ma']) await crm.hire(id);
    await crm.change('li', { username: '李伟', mobile: '139' });
    await crm.remove('wu');
    const result = await command(crm, 'push crm 李伟 li wu --json');
    expect(JSON.parse(result.stdout)).toEqual({ name: 'crm', count: 2 });
    await crm.idle();
    expect(seen).toEqual(['CREATE_USER 李伟 139', 'DELETE_USER wu undefined']);
    expect((await crm.api('/handlers')).body.items[0]).toMatchObject({
      backfill: null,
      replay: null,
    });

    for (const [line, words] of [
      ['push crm ma nobody', 'No user has the username or id "nobody"'],
      ['push leavers ma', 'the event that "ma" would be sent as'],
      ['link crm ma 1', 'has no `accounts`'],
    ]) {
      expect(await command(crm, line!)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(words!),
      });
    }
    await crm.idle();
    expect(seen).toHaveLength(2);
  });

  it('work as commands without the code of the handler, and refuse what is unclear', async () => {
    const system = fakeSystem();
    system.add('li', { email: 'other@example.com' });
    const crm = await keeping(system);
    await crm.hire('u1', { username: 'li' });
    await crm.hire('u2', { username: 'u1' });
    await failed(crm);
    expect((await command(crm, 'link crm u1 1')).stderr).toContain('could mean any of the users');
    expect(await command(crm, 'link crm li 1')).toMatchObject({ status: 0 });
    await crm.idle();
    expect(system.rows[0].email).toBe('li@example.com');
    expect((await command(crm, 'link crm u2 1')).stderr).toContain('belongs to the user u1');
  });

  it.each([
    ['{"users":', 400],
    ['[]', 400],
    ['{"users":[]}', 400],
    ['{"users":"li"}', 400],
    ['{"users":["li"],"force":true}', 400],
    ['{"users":["li\\u0000"]}', 404],
    [`{"users":["${'x'.repeat(1_100_000)}"]}`, 413],
  ])('refuse a bad body (%#)', async (body, status) => {
    const { origin } = await keeping(fakeSystem());
    const headers = { authorization: `Bearer ${SECRETS.adminToken}` };
    const response = await fetch(`${origin}/api/v1/handlers/crm/push`, {
      method: 'POST',
      headers,
      body,
    });
    expect(response.status).toBe(status);
  });
});

it('takes a push inside a host, whose body parser has run', async () => {
  const system = fakeSystem();
  const { databaseUrl } = await directoryOf(({ hire }) => hire('li'));
  const handlers = [{ name: 'crm', accounts: system.accounts }];
  const imports = [OneAccessModule.forRoot({ ...SECRETS, databaseUrl, handlers, api: true })];
  const origin = await startHost(moduleOf({ imports }));
  const headers = {
    authorization: `Bearer ${SECRETS.adminToken}`,
    'content-type': 'application/json',
  };
  await fetch(`${origin}/api/v1/handlers/crm/push`, {
    method: 'POST',
    headers,
    body: '{"users":["li"]}',
  });
  await eventually(() => expect(system.lines()).toEqual(['1 li open']));
});
