import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { checkAccounts } from '../../../src/testing/index.js';
import { backUp, restore } from '../../support/backup.js';
import { scratchFolder } from '../../support/cleanup.js';
import { warmCli } from '../../support/warm-cli.js';
import { failed, handlerFile, operate, statusOf } from '../../support/deliveries.js';
import { eventually, range } from '../../support/wait.js';
import { post } from '../leavers/support.js';
import { staffed, tried } from './staffed.js';
import { directoryOf, keeping, reviewed, systemWithGroups } from './support.js';

/** Everyone is in `sales`, and so in its group. */
async function company(ids = ['li'], options = {}, system = systemWithGroups()) {
  const fields = Object.fromEntries(ids.map((id) => [id, { organizationId: 'sales' }]));
  const { crm, advance } = await staffed(ids, { system, fields, options });
  await crm.later();
  const change = (id: string, changes: object) => crm.change(id, changes).then(crm.idle);
  return { system, crm, advance, change };
}

/** Makes one of the system's functions throw for a group, until the returned function is called. */
function refuse({ accounts }, name: string, refused: string) {
  const original = accounts[name];
  accounts[name] = (account, group) => {
    if (group === refused) throw new Error('refused');
    return original(account, group);
  };
  return () => (accounts[name] = original);
}

const findingsOf = ({ findings }) =>
  findings.map(({ kind, username, group }) => [kind, username, group].filter(Boolean).join(' '));

const groupTrail = async ({ list }, userId: string) =>
  (await list(`/trail?userId=${userId}`))
    .filter(({ action }) => action.startsWith('group.'))
    .map(({ action, details, outcome }) => `${action} ${details.group} ${details.cause} ${outcome}`)
    .reverse();

describe('someone who works here', () => {
  it('gets what is due, and loses only what their own move took', async () => {
    const { system, crm, change } = await company();
    system.named('li').groups.push('owners');
    await change('li', { organizationId: 'legal' });
    expect(system.calls).toEqual(['put li', 'join li legal', 'leave li sales']);
    expect(await crm.list('/users/li/accounts')).toMatchObject([{ groups: ['legal', 'owners'] }]);
    expect(await groupTrail(crm, 'li')).toEqual([
      'group.join sales UPDATE_USER done',
      'group.join legal UPDATE_USER done',
      'group.leave sales UPDATE_USER done',
    ]);
  });

  it('is put back into a group by any delivery, and letter case makes no difference', async () => {
    const { system, change } = await company(['li', 'wu']);
    system.named('li').groups = [];
    system.named('wu').groups = ['SALES'];
    await change('li', { mobile: '138' });
    await change('wu', { mobile: '139' });
    await change('wu', { organizationId: 'legal' });
    expect(system.calls.filter((call) => !call.startsWith('put'))).toEqual([
      'join li sales',
      'join wu legal',
      'leave wu SALES',
    ]);
  });

  it('loses nothing to a change in groupsOf or to a backfill, but does to a push', async () => {
    const { system, crm, change } = await company();
    system.accounts.groupsOf = () => ['staff'];
    await change('li', { mobile: '138' });
    await crm.ask('backfill');
    await eventually(async () => expect((await statusOf(crm, 'crm')).backfill.running).toBe(false));
    expect(system.groupsOf('li')).toEqual(['sales', 'staff']);
    await crm.ask('push', { users: ['li'] });
    await crm.idle();
    expect(system.groupsOf('li')).toEqual(['staff']);
  });

  it('loses the old group and joins none while the account is locked', async () => {
    const { system, change } = await company();
    system.named('li').active = false;
    await change('li', { organizationId: 'legal' });
    expect(system.calls).toEqual(['leave li sales']);
  });

  it('loses each group of several moves that were queued, but not one that is due again', async () => {
    const { system, crm } = await company();
    await operate(crm, 'crm', 'pause');
    await crm.change('li', { organizationId: 'legal', title: 'lead' });
    await crm.change('li', { organizationId: 'sales' });
    await operate(crm, 'crm', 'resume');
    await crm.idle();
    expect(system.calls.filter((call) => !call.startsWith('put'))).toEqual(['join li lead']);
  });

  it.each(['a conflict', 'a put that fails', 'a join that fails'])(
    'loses the old group in spite of %s',
    async (fault) => {
      const { system, crm } = await company();
      if (fault === 'a conflict') system.add('li.wei');
      if (fault === 'a put that fails') system.accounts.put = () => Promise.reject(new Error('no'));
      if (fault === 'a join that fails') refuse(system, 'join', 'legal');
      await crm.change('li', { username: 'li.wei', organizationId: 'legal' });
      expect(await tried(crm)).toMatchObject([{ attempts: 1 }]);
      expect(system.rows[0].groups).toEqual([]);
    },
  );

  it('loses a group that a lagging read does not show yet', async () => {
    const { system, change } = await company();
    const stale = system.accounts.find({ id: 1 });
    await change('li', { organizationId: 'legal' });
    system.accounts.find = () => stale;
    await change('li', { organizationId: 'sales' });
    expect(system.groupsOf('li')).toEqual(['sales']);
  });

  it('keeps the groups that were given by hand when a move takes the account', async () => {
    const system = systemWithGroups();
    system.accounts.wants = ({ organizationId }) => organizationId === 'sales';
    const { crm, change } = await company(['li'], {}, system);
    system.named('li').groups.push('owners');
    await change('li', { organizationId: 'legal' });
    expect(system.calls).toEqual(['close li', 'leave li sales']);
    expect(findingsOf(await reviewed(crm))).toEqual(['extra-group li owners']);
  });
});

describe('a leaver', () => {
  it('is closed first, and then leaves every group, which the trail names', async () => {
    const { system, crm } = await company();
    system.named('li').groups.push('admins');
    await crm.remove('li');
    await crm.idle();
    expect(system.calls).toEqual(['close li', 'leave li sales', 'leave li admins']);
    expect((await groupTrail(crm, 'li')).slice(1)).toEqual([
      'group.leave sales DELETE_USER done',
      'group.leave admins DELETE_USER done',
    ]);
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'done', closedAgainAt: null });
  });

  it('leaves nothing in a system that deletes', async () => {
    const { system, crm } = await company(['li'], {}, systemWithGroups({ deletes: true }));
    await crm.remove('li');
    await crm.idle();
    expect(system.calls).toEqual(['close li']);
  });

  it('is closed, with all the others, although a leave fails, and the deliveries stay open', async () => {
    const ids = range(9).map((n) => `u${n}`);
    const { system, crm } = await company(ids);
    system.named('u0').groups.push('admins');
    const mend = refuse(system, 'leave', 'sales');
    for (const id of ids) await crm.remove(id);
    expect((await tried(crm)).map(({ lastError }) => lastError)).toEqual(
      Array(9).fill(
        'The account is closed, but may still be in a group: Cannot leave the group "sales": refused',
      ),
    );
    expect(system.rows.filter(({ active }) => active)).toEqual([]);
    expect(system.groupsOf('u0')).toEqual(['sales']);
    expect(await statusOf(crm, 'crm')).toMatchObject({ heldUntil: null });
    expect(await crm.revocationOf('u0')).toMatchObject({
      status: 'pending',
      verifiedAt: expect.any(String),
    });

    mend();
    await post(crm, '/deliveries/retry?handler=crm');
    await crm.idle();
    expect(system.groupsOf('u0')).toEqual([]);
    expect(await crm.revocationOf('u0')).toMatchObject({ status: 'done', closedAgainAt: null });
  });

  it('is closed although find gives no groups', async () => {
    const { system, crm } = await company();
    system.accounts.find = () => ({ ...system.named('li'), groups: undefined });
    await crm.remove('li');
    expect(await tried(crm)).toMatchObject([
      { lastError: expect.stringContaining("each account's groups") },
    ]);
    expect(system.lines()).toEqual(['1 li closed']);
  });

  it.each(['is still open', 'was skipped', 'ended while they were not due the account'])(
    'does not come back as an administrator if a leave has failed, and its delivery %s',
    async (end) => {
      const { system, crm, change } = await company();
      system.accounts.wants = ({ organizationId }) => organizationId === 'sales';
      system.named('li').groups.push('admins');
      const mend = refuse(system, 'leave', 'admins');
      await crm.change('li', { disabled: true });
      const [{ id }] = await tried(crm);
      mend();
      if (end === 'was skipped') await post(crm, `/deliveries/${id}/skip`);
      if (end.startsWith('ended')) await change('li', { disabled: false, organizationId: 'legal' });
      await change('li', { disabled: false, organizationId: 'sales' });
      expect([system.lines(), system.groupsOf('li')]).toEqual([['1 li open'], ['sales']]);
    },
  );

  it('keeps a group that is given by hand for their return', async () => {
    const { system, change } = await company();
    await change('li', { disabled: true });
    system.named('li').groups.push('admins');
    await change('li', { disabled: false });
    expect(system.groupsOf('li')).toEqual(['admins', 'sales']);
  });

  it('keeps their groups while they are held, and passes none to the next holder of their username', async () => {
    const { system, crm } = await company(['wu', 'li'], { leaverLimit: '1/1h' });
    system.named('li').groups.push('admins');
    for (const id of ['wu', 'li']) await crm.remove(id);
    await tried(crm);
    expect(system.groupsOf('li')).toEqual(['admins', 'sales']);
    await post(crm, '/mass-removal/release');
    await crm.hire('new', { username: 'li', email: 'new@example.com', organizationId: 'legal' });
    await crm.idle();
    expect([system.groupsOf('left-2'), system.groupsOf('li')]).toEqual([[], ['legal']]);
  });

  it('is erased from the groups that were noted, and from a group that had their name', async () => {
    const { system, crm } = await company([]);
    await crm.hire('u1', { username: 'li.wei', organizationId: 'sales' });
    await crm.idle();
    system.named('li.wei').groups.push('li.wei');
    await crm.remove('u1');
    await crm.idle();
    await post(crm, '/users/u1/erase');
    expect(JSON.stringify(await crm.list('/trail'))).not.toContain('li.wei');
    expect((await crm.list('/users/u1/accounts'))[0]).not.toHaveProperty('groups');
  });
});

describe('the review', () => {
  it('finds groups that were changed by hand, and mends them only when it is applied', async () => {
    const { system, crm } = await company(['li', 'wu', 'locked', 'gone']);
    await crm.remove('gone');
    await crm.idle();
    system.named('li').groups.push('owners', 'admins');
    system.named('wu').groups = [];
    Object.assign(system.named('locked'), { active: false, groups: ['owners'] });
    system.named('gone').groups = ['admins'];
    await crm.later();
    system.calls.length = 0;
    const report = await reviewed(crm);
    expect(findingsOf(report)).toEqual([
      ...['extra-group gone admins', 'extra-group li owners', 'extra-group li admins'],
      ...['extra-group locked owners', 'missing-group wu sales', 'locked locked'],
    ]);
    expect([report.counts['extra-group'], system.calls]).toEqual([4, []]);

    await reviewed(crm, { apply: true });
    await crm.idle();
    expect(findingsOf(await reviewed(crm))).toEqual(['locked locked']);
    expect(system.rows.map(({ groups }) => groups)).toEqual([['sales'], ['sales'], [], []]);
  });

  it('names the group in the terminal, in CSV and in the workbook', async () => {
    const { databaseUrl } = await directoryOf(({ hire }) => hire('li'));
    const ONEACCESS_HANDLERS = handlerFile(`
      const li = { id: 1, username: 'li', email: 'li@example.com', active: true, groups: ['=owners'] };
      const [put, close, join, leave] = Array(4).fill(() => li);
      const accounts = { list: () => [li], find: () => li, put, close, join, leave, groupsOf: () => [] };
      export default [{ name: 'crm', accounts }];`);
    const review = (...flags: string[]) =>
      warmCli(['review', 'crm', ...flags], {
        env: { DATABASE_URL: databaseUrl, ONEACCESS_HANDLERS },
      });
    expect(await review()).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(/extra-group \(1\).*li {2}group =owners/s),
    });
    expect((await review('--format', 'csv')).stdout).toMatch(
      /kind,username,group,.*\nextra-group,li,"?'=owners/s,
    );
    const path = join(scratchFolder(), 'review.xlsx');
    await review('--output', path);
    const sheet = strFromU8(unzipSync(readFileSync(path))['xl/worksheets/sheet1.xml']!);
    expect(sheet.replace(/(<[^>]*>)+/g, ' ')).toMatch(
      /Found: extra-group 1 .* extra-group li =owners 1 li /,
    );
  });

  it('needs force to take groups from many people', async () => {
    const { system, crm } = await company(range(6).map((n) => `u${n}`));
    system.accounts.groupsOf = () => [];
    expect((await reviewed(crm, { apply: true })).codedError).toMatchObject({
      code: 'tooManyGroupsToApply',
      leaving: 6,
    });
    expect(system.calls).toEqual([]);
    await reviewed(crm, { apply: true, force: true });
    await crm.idle();
    expect(system.rows.flatMap(({ groups }) => groups)).toEqual([]);
  });

  it('only takes groups away while a restore is unfinished', async () => {
    const { system, crm } = await company();
    await crm.stop();
    await restore(crm, await backUp(crm));
    system.named('li').groups = ['admins'];
    const restored = await keeping(system, { databaseUrl: crm.databaseUrl });
    await reviewed(restored, { apply: true });
    await restored.idle();
    expect(system.groupsOf('li')).toEqual([]);
  });
});

it('gives groups in a backfill, to new accounts and to those that were there', async () => {
  const options = await directoryOf(async ({ hire }) => {
    for (const id of ['li', 'wu']) await hire(id, { organizationId: 'sales' });
  });
  const system = systemWithGroups();
  system.add('li', { groups: ['owners'] });
  const crm = await keeping(system, options);
  await crm.ask('backfill');
  await eventually(() =>
    expect(system.rows.map(({ groups }) => groups)).toEqual([['owners', 'sales'], ['sales']]),
  );
});

it('fails a delivery whose groupsOf gives no list, and names the cause', async () => {
  const system = systemWithGroups();
  system.accounts.groupsOf = () => [undefined];
  const crm = await keeping(system, { retrySchedule: '1ms' });
  await crm.hire('li');
  expect((await failed(crm))[0].lastError).toContain('groupsOf must return a list of names');
});

it('does not start with only some of the three functions', async () => {
  const system = systemWithGroups();
  delete system.accounts.leave;
  await expect(keeping(system)).rejects.toThrow('lacks accounts.leave');
});

describe('checkAccounts', () => {
  it.each([false, true])(
    'tries a group, and leaves the account out of it (deletes: %s)',
    async (deletes) => {
      const system = systemWithGroups({ deletes });
      await checkAccounts(system.accounts, { group: 'staff' });
      expect(system.calls.some((call) => /^leave \w+ staff$/.test(call))).toBe(true);
      expect(system.rows.flatMap(({ groups }) => groups)).toEqual([]);
    },
  );

  it.each<[string, (accounts: any) => object]>([
    ['what join did', () => ({ join() {} })],
    ['what leave did', () => ({ leave() {} })],
    [
      'list does not show',
      ({ list }) => ({ list: () => list().map((one) => ({ ...one, groups: [] })) }),
    ],
    [
      'join, a second time,',
      (accounts) => ({
        join: (one, group) =>
          one.groups.length ? Promise.reject(new Error('exists')) : accounts.join(one, group),
      }),
    ],
    [
      'leave, of a closed account',
      ({ leave }) => ({ leave: (one, group) => one.active && leave(one, group) }),
    ],
    ['needs groupsOf', () => ({ groupsOf: undefined, join: undefined, leave: undefined })],
  ])('rejects with "%s"', async (cause, fault) => {
    const { accounts } = systemWithGroups();
    await expect(
      checkAccounts({ ...accounts, ...fault(accounts) }, { group: 'staff' }),
    ).rejects.toThrow(cause);
  });
});
