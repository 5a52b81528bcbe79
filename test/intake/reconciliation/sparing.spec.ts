import { utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../support/cleanup.js';
import { countRows } from '../../support/database.js';
import { drained } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { account, organization, startTenant } from '../../support/tenant.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

const ago = (seconds: number) => ({ timestamp: Date.now() - seconds * 1000 });

/** A receiver that has these users, each with its username as id and name, and OneAccess's list. */
async function company(ours: string[], theirs: string[], options = {}) {
  const tenant = await startTenant(theirs);
  const receiver = await startReceiver({ ...tenant.options, ...options });
  for (const id of ours)
    await receiver.accept('UPDATE_USER', { id, username: id, name: id, role: 'admin' }, ago(100));
  const reconcile = async (...flags: string[]) => {
    const env = { ...tenant.env, DATABASE_URL: receiver.databaseUrl };
    const { status, stdout } = await warmCli(['reconcile', '--json', ...flags], { env });
    return { status, ...JSON.parse(stdout) };
  };
  return {
    ...receiver,
    tenant,
    reconcile,
    compare: async () => (await receiver.api('/reconciliation', { method: 'POST' })).body,
    disabled: async () => (await receiver.list('/users?disabled=true')).map(({ id }) => id),
  };
}

it("gives a leftover's username to a newcomer or a renamed user, and nothing else of theirs", async () => {
  const seen = { before: [] as string[], after: [] as string[] };
  const note = (list: string[]) => (event) => void list.push(event.record.username);
  const { accept, send, user, reconcile, ...receiver } = await company(
    ['li', 'wang', 'stays'],
    ['stays'],
    {
      handlers: [
        { name: 'before', on: 'UPDATE_USER', phase: 'before-commit', handle: note(seen.before) },
        { name: 'after', on: '*', handle: note(seen.after) },
      ],
    },
  );
  await reconcile('--apply');
  expect((await send('CREATE_USER', { username: 'li' }, ago(200))).code).toBe('400');
  expect((await user('li')).username).toBe('li');

  const create = () => accept('CREATE_USER', { username: 'li' });
  const [id, again] = await Promise.all([create(), create()]);
  expect([id === 'li', again]).toEqual([false, id]);
  expect(await user(id)).toMatchObject({ username: 'li', name: null, disabled: false });
  expect((await user(id)).attributes).toEqual({});
  expect(await user('li')).toMatchObject({ username: 'li#li', disabled: true });
  await accept('UPDATE_USER', { id: 'stays', username: 'wang' });
  await drained(receiver as any);
  expect(seen.before.slice(3)).toEqual(['li#li', 'wang#wang', 'wang']);
  expect(seen.after.slice(5)).toEqual(['li#li', 'li', 'li', 'wang#wang', 'wang']);

  // Had the first li only been renamed, a sync would bring them back.
  await accept('UPDATE_USER', { id: 'li', username: 'li.na', disabled: false });
  expect(await user('li')).toMatchObject({ disabled: false, attributes: { role: 'admin' } });
});

it('keeps the record of a user whom OneAccess lists as disabled, or has enabled again', async () => {
  const { tenant, accept, reconcile } = await company(['li', 'wang'], ['li']);
  tenant.accounts[0].disabled = true;
  expect((await reconcile('--apply')).applied).toBe(2);
  for (const disabled of [false, true]) await accept('UPDATE_USER', { id: 'wang', disabled });
  for (const username of ['li', 'wang'])
    expect(await accept('CREATE_USER', { username })).toBe(username);
});

it('spares a user whose rename we refused, and the holder of the username, and says what to do', async () => {
  const { tenant, send, accept, list, reconcile, compare, disabled, databaseUrl } = await company(
    ['li', 'li2'],
    ['li'],
  );
  const rename = () => send('UPDATE_USER', { id: 'li2', username: 'li' });
  expect((await rename()).code).toBe('400');
  await eventually(async () => expect(await countRows(databaseUrl, 'oneaccess_refusals')).toBe(1));
  await accept('UPDATE_USER', { id: 'li2', mobile: '139' });

  const advice = expect.stringContaining('DELETE_USER');
  for (const isDisabled of [true, false]) {
    tenant.accounts[0].disabled = isDisabled;
    expect(await reconcile('--apply', '--force')).toMatchObject({
      status: 2,
      users: {
        leftover: [{ id: 'li2', renamedTo: 'li', advice }],
        differing: [{ id: 'li', advice }],
      },
    });
  }
  expect(await disabled()).toEqual([]);

  await accept('DELETE_USER', { id: 'li' });
  expect(await list('/refusals?resolved=false')).toHaveLength(1);
  expect((await rename()).code).toBe('200');
  tenant.accounts[0].name = 'li2';
  expect([(await compare()).open, await list('/refusals?resolved=false')]).toEqual([0, []]);
});

it('disables the leaver, and reports each likely rename', async () => {
  const { tenant, accept, reconcile, disabled } = await company(
    ['gone', 'li.na', 'wang', 'zhao'],
    [],
  );
  await accept('UPDATE_ORGANIZATION', { id: 'rd', code: 'rd', name: 'Research' });
  tenant.organizations = [organization('RD')];
  // wang became wang.fang, and then zhao became wang and was disabled.
  tenant.accounts = [
    account('Li.Na'),
    account('wang.fang', { name: 'wang' }),
    account('wang', { name: 'zhao', disabled: true }),
  ];
  expect(await reconcile('--apply')).toMatchObject({
    status: 2,
    users: {
      leftover: [
        { id: 'gone', applied: true },
        { id: 'li.na', renamedTo: 'Li.Na' },
        { id: 'zhao', renamedTo: 'wang' },
      ],
      differing: [{ id: 'wang', renamedTo: 'wang.fang' }],
    },
    organizations: { leftover: [{ renamedTo: 'RD', advice: expect.stringContaining('rename') }] },
  });
  expect(await disabled()).toEqual(['gone']);
});

it('spares a user whose username the list has in full-width letters', async () => {
  const { tenant, compare } = await company(['u001'], []);
  tenant.accounts = [account('ｕ００１', { name: 'Another name' })];
  expect((await compare()).users.leftover).toMatchObject([{ id: 'u001', renamedTo: 'ｕ００１' }]);
});

it('spares a renamed user whose new username a disabled double has here', async () => {
  const { tenant, accept, compare } = await company(['li'], []);
  await accept('CREATE_USER', { username: 'li.na', name: 'li', disabled: true });
  tenant.accounts = [account('li.na', { name: 'li' })];
  expect((await compare()).users.leftover).toMatchObject([{ id: 'li', renamedTo: 'li.na' }]);
});

it("gives our own disabling no place in the sender's order", async () => {
  const { send, accept, reconcile, disabled } = await company(['li'], ['other']);
  await reconcile('--apply');
  const enable = { id: 'li', disabled: false };
  expect((await send('UPDATE_USER', enable, ago(200))).code).toBe('400');
  await accept('UPDATE_USER', enable, ago(30));
  expect(await disabled()).toEqual([]);
});

it('shows whom a wrong file has disabled, and how to bring them back', async () => {
  const { accept, reconcile } = await company(['joiner', 'on.leave', 'stays'], []);
  await accept('UPDATE_USER', { id: 'on.leave', disabled: true });
  const file = join(scratchFolder(), 'staff.csv');
  writeFileSync(file, 'username\nstays');
  // The file system's clock is coarse, and could date it before the events above.
  utimesSync(file, new Date(), new Date());
  expect(await reconcile('--file', file, '--apply')).toMatchObject({ status: 0, applied: 1 });

  writeFileSync(file, 'username\nstays\njoiner\non.leave');
  const advice = expect.stringContaining('"disabled": false');
  expect(await reconcile('--file', file, '--apply')).toMatchObject({
    status: 2,
    users: { differing: [{ id: 'joiner', fields: ['disabled'], advice }] },
  });
  await accept('UPDATE_USER', { id: 'joiner', disabled: false });
  expect((await reconcile('--file', file)).status).toBe(0);
});
