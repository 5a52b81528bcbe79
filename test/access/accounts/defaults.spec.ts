// Who gets and who loses an account, with nothing set.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AutomaticRelease } from '../../../src/access/deliveries/control/automatic-release.js';
import { OneAccessModule } from '../../../src/index.js';
import { movableClock } from '../../operations/concerns/support.js';
import { command, concernOf, ledger, post } from '../leavers/support.js';
import { backUp, restore } from '../../support/backup.js';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { settled } from '../../support/deliveries.js';
import { moduleOf, startHost } from '../../support/host.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';
import { fakeSystem, withShortcuts } from './support.js';

const HOUR = 3_600_000;

const person = (n: number, fields = {}) => ({
  username: `u${n}`,
  name: `员工${n}`,
  mobile: String(13_800_000_000 + n),
  email: `u${n}@example.com`,
  employeeNo: `E${n + 1}`,
  ...fields,
});

async function company(options = {}, system = fakeSystem()) {
  const handlers = [{ name: 'crm', accounts: system.accounts }];
  const crm = withShortcuts(await startReceiver({ handlers, ...options }));
  const create = (fields: object, sent?: object) => crm.accept('CREATE_USER', fields, sent);
  return {
    ...crm,
    system,
    create,
    createAll: (count: number) => Promise.all(range(count).map((n) => create(person(n)))),
    removeAll: (ids: string[]) => Promise.all(ids.map(crm.remove)),
    removal: async () => (await crm.api('/mass-removal')).body,
    open: () => system.rows.filter(({ active }) => active),
  };
}

describe('a username that goes to someone new', () => {
  const WANG = person(1, { username: 'wang.wei', name: '王伟', title: 'SRE' });
  const NAMESAKE = person(2, { username: 'wang.wei', name: '王伟' });
  const STRANGER = { ...NAMESAKE, name: '汪薇' };

  it("brings a namesake nothing of the leaver's", async () => {
    const crm = await company();
    const leaver = await crm.create(WANG);
    await crm.idle();
    await crm.change(leaver, { disabled: true });
    const id = await crm.create({ ...NAMESAKE, disabled: false });
    await crm.idle();
    expect(id).not.toBe(leaver);
    expect((await crm.user(id)).attributes).toEqual({ employeeNo: 'E3' });
    expect(crm.system.lines()).toEqual(['1 left-1 closed', '2 wang.wei open']);
  });

  it('makes a leaver of the holder whose delete was lost', async () => {
    const crm = await company();
    const leaver = await crm.create(WANG);
    await crm.idle();
    expect(await crm.create(STRANGER)).not.toBe(leaver);
    await crm.idle();
    expect(crm.system.lines()).toEqual(['1 left-1 closed', '2 wang.wei open']);
    expect(await ledger(crm)).toEqual(['wang.wei: crm done']);
  });

  it.each([
    ['enables', [{ mobile: '13700000000' }, { username: 'wang.w' }], 'wang.w open'],
    ['does not enable', [{ mobile: '13700000000' }], 'left-1 closed'],
    ['does not enable', [{ username: 'wang.w', disabled: true }], 'left-1 closed'],
    ['does not enable', [{ disabled: true }, { username: 'wang.w' }], 'left-1 closed'],
  ])('%s the earlier holder after the updates %j', async (_, updates, account) => {
    const crm = await company();
    const earlier = await crm.create(WANG);
    await crm.idle();
    await crm.create(STRANGER);
    await crm.idle();
    for (const update of updates) await crm.change(earlier, update);
    await crm.idle();
    expect(crm.system.lines()).toEqual([`1 ${account}`, '2 wang.wei open']);
  });

  it('sets nobody aside for a create that was sent before they got it', async () => {
    const crm = await company();
    const id = await crm.create(WANG);
    const late = await crm.send('CREATE_USER', STRANGER, { timestamp: Date.now() - 60_000 });
    expect(late.code).toBe('400');
    expect(await crm.list('/users')).toMatchObject([{ id, name: '王伟', disabled: false }]);
  });

  it('during a hold waits for the release, and then gets an account of her own', async () => {
    const crm = await company();
    const others = await crm.createAll(10);
    const leaver = await crm.create(person(10, { username: 'li.wei', name: '李伟' }));
    await crm.idle();
    await crm.removeAll(others);
    await crm.remove(leaver);
    const id = await crm.create(person(11, { username: 'li.wei', name: '黎薇' }));
    expect(id).not.toBe(leaver);
    expect((await settled(crm)).at(-1)).toMatchObject({ status: 'pending', attempts: 0 });
    expect(await crm.removal()).toMatchObject({ held: 1, returned: 0, closing: 1 });
    expect(crm.open()).toMatchObject([{ madeFor: leaver, email: 'u10@example.com' }]);

    await post(crm, '/mass-removal/release');
    await crm.idle();
    expect(crm.open()).toMatchObject([{ madeFor: id, username: 'li.wei' }]);
  });
});

describe("a leaver's account", () => {
  it.each([
    ['N/A', undefined],
    ['N/A', 'employeeNo'],
    ['9999', undefined],
  ])('does not go to whoever shares the number %s', async (employeeNo, personField) => {
    const crm = await company({ personField });
    const leaver = await crm.create(person(1, { employeeNo }));
    await crm.idle();
    await crm.remove(leaver);
    await crm.create(person(2, { employeeNo }));
    await crm.idle();
    expect(crm.system.lines()).toEqual(['1 u1 closed', '2 u2 open']);
  });

  it('is closed although the same person has a second user, who does not get it', async () => {
    const crm = await company({ personField: 'employeeNo' });
    const admin = await crm.create(person(1, { username: 'li.admin' }));
    await crm.idle();
    await crm.ask('pause');
    await crm.create(person(1, { username: 'li', mobile: null }));
    await crm.remove(admin);
    await crm.ask('resume');
    await crm.idle();
    expect(crm.system.lines()).toEqual(['1 li.admin closed', '2 li open']);
  });

  it('stays open for someone who is enabled again while find is in flight', async () => {
    const crm = await company({ personField: 'employeeNo' });
    const id = await crm.create(person(1));
    await crm.idle();
    const [asked, answer, { find }] = [gate(), gate(), crm.system.accounts];
    crm.system.accounts.find = (query) => (asked.open(), answer.opened.then(() => find(query)));
    await crm.change(id, { disabled: true });
    await asked.opened;
    await crm.change(id, { disabled: false });
    answer.open();
    expect(await settled(crm)).toEqual([]);
    expect(crm.system.lines()).toEqual(['1 u1 open']);
  });

  it('is closed before it passes to the same person under a new username', async () => {
    const crm = await company();
    const leaver = await crm.create(person(1, { employeeNo: null }));
    await crm.idle();
    await crm.ask('pause');
    await crm.remove(leaver);
    await crm.create(person(1, { employeeNo: null, username: 'new', mobile: '+86 13800000001' }));
    await crm.ask('resume');
    await crm.idle();
    expect(crm.system.calls).toEqual(['put u1', 'close u1', 'put new']);
    expect(crm.system.lines()).toEqual(['1 new open']);
    expect(await ledger(crm)).toEqual(['u1: crm done']);
  });
});

describe('the automatic brake', () => {
  it.each(['during the hold', 'after its release'])(
    'holds the removal of all 120, who have their accounts again if they are created %s',
    async (when) => {
      const crm = await company();
      const ids = await crm.createAll(120);
      await crm.idle();
      await crm.removeAll(ids);
      await settled(crm);
      expect(await crm.removal()).toMatchObject({ passed: 12, held: 108 });
      expect(crm.open()).toHaveLength(108);

      if (when === 'during the hold') await crm.createAll(120);
      await post(crm, '/mass-removal/release');
      if (when !== 'during the hold') await crm.createAll(120);
      expect(await settled(crm)).toEqual([]);
      expect(
        crm
          .open()
          .map(({ madeFor }) => madeFor)
          .sort(),
      ).toEqual(ids.sort());
    },
  );

  it('lets a first sync bring any number of people who were disabled long ago', async () => {
    const crm = await company();
    for (const n of range(15)) {
      await crm.create(person(n, { disabled: true }));
      await crm.change(`old-${n}`, person(100 + n, { disabled: true }));
    }
    await crm.idle();
    expect((await crm.api('/mass-removal')).status).toBe(404);
  });

  it('lets through whom an operator has forced', async () => {
    const crm = await company();
    await crm.createAll(15);
    await crm.idle();
    const file = join(scratchFolder(), 'users.csv');
    writeFileSync(file, 'username\nu0\n');
    await command(crm, `reconcile --file ${file} --apply --force`);
    await crm.idle();
    expect(crm.open()).toMatchObject([{ username: 'u0' }]);
  });

  describe('with someone held', () => {
    async function holding(options = {}) {
      const advance = movableClock();
      const crm = await company(options);
      const ids = await crm.createAll(11);
      await crm.idle();
      await crm.removeAll(ids);
      await settled(crm);
      return { crm, advance };
    }

    it('releases them by itself after a day', async () => {
      const { crm, advance } = await holding();
      const { startedAt, releasesAt } = await crm.removal();
      expect(Date.parse(releasesAt) - Date.parse(startedAt)).toBe(24 * HOUR);
      advance(24 * HOUR);
      await eventually(() => expect(crm.open()).toEqual([]));
      expect(await concernOf(crm, 'mass-removal')).toBeUndefined();
    });

    it.each([
      ['before the day is over', {}, 0, 23, false, true],
      ['within an hour of a start', {}, 30, 0.9, false, true],
      ['during a restore', {}, 30, 2, true, true],
      ['that a set limit began', { leaverLimit: '10/1h' }, 30, 2, false, true],
      ['unless an hour has passed since the start', {}, 30, 1, false, false],
    ])('keeps a hold %s', async (_, options, hoursDown, hoursUp, isRestored, isKept) => {
      const { crm, advance } = await holding(options);
      await crm.stop();
      if (isRestored) await restore(crm, await backUp(crm));
      advance(hoursDown * HOUR);
      const { databaseUrl } = crm;
      const root = moduleOf({ imports: [OneAccessModule.forRoot({ ...SECRETS, databaseUrl })] });
      let app;
      await startHost(root, (started) => (app = started));
      advance(hoursUp * HOUR);
      await app.get(AutomaticRelease).releaseIfDue();
      expect((await command(crm, 'release --dry-run')).status).toBe(isKept ? 0 : 1);
    });
  });
});

it('splits nobody when an import is followed by creates that are spelled differently', async () => {
  const crm = await company();
  const rows = [
    'id,username,name,mobile,email,employeeNo,disabled',
    '1,li,李 伟,138 0000 0001,Li@Example.com,417,false',
    '2,wu,WU Fang,13800000002,wu@example.com,,true',
  ];
  expect(await command(crm, 'import users -', rows.join('\n'))).toMatchObject({ status: 0 });
  const li = { name: '李伟', mobile: '+86-13800000001', email: 'li@example.com' };
  expect(await crm.create({ username: 'li', ...li, employeeNo: '000417' })).toBe('1');
  expect(await crm.create({ username: 'wu', name: 'Wu Fang', mobile: '008613800000002' })).toBe(
    '2',
  );
});

it('merges a create that differs from an active user in nothing, or in one field', async () => {
  const crm = await company();
  const user = person(1, { employeeNo: null });
  const id = await crm.create(user);
  for (const change of [
    {},
    { name: '改名' },
    { mobile: '13900000000' },
    { email: 'n@example.com' },
  ]) {
    expect(await crm.create(Object.assign(user, change))).toBe(id);
  }
});
