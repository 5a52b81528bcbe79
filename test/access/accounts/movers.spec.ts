import { jest } from '@jest/globals';
import { Pusher } from '../../../src/access/deliveries/backfill/pusher.js';
import { afterTest } from '../../support/cleanup.js';
import { sql } from '../../support/database.js';
import { movableClock } from '../../operations/concerns/support.js';
import { operate } from '../../support/deliveries.js';
import { eventually, range } from '../../support/wait.js';
import { findingsOf } from './staffed.js';
import { fakeSystem, keeping } from './support.js';

/** A system for everyone in or beneath the department whose code is RD. The members are in `team`, under `rd`. */
async function department(members: number, options = {}, entry = {}) {
  const advance = movableClock();
  const system = fakeSystem();
  system.accounts.wants = async ({ organizationId }, { directory }) =>
    [
      ...(await directory.ancestors(organizationId)),
      await directory.getOrganization(organizationId),
    ].some((organization) => organization?.code === 'RD');
  const crm = await keeping(system, { timestampTolerance: '1d', ...options }, entry);
  const organization = (id: string, fields: object) =>
    crm.accept('UPDATE_ORGANIZATION', { id, name: id, ...fields });
  await organization('rd', { code: 'RD' });
  await organization('team', { parentId: 'rd' });
  await organization('sales', { code: 'SALES' });
  const ids = range(members).map((n) => `u${String(n).padStart(3, '0')}`);
  await Promise.all(ids.map((id) => crm.hire(id, { organizationId: 'team' })));
  await crm.idle();
  const closed = () => system.rows.filter(({ active }) => !active).length;
  async function moveOut(some: string[]) {
    await operate(crm, 'crm', 'pause');
    await Promise.all(some.map((id) => crm.change(id, { organizationId: 'sales' })));
    await operate(crm, 'crm', 'resume');
    await crm.idle();
  }
  return { system, crm, ids, organization, closed, moveOut, advance };
}

it('closes nothing when the code of their department has changed, and reviews within a minute, and again if that fails', async () => {
  const { system, crm, ids, organization, closed, advance } = await department(3, {
    reviewEvery: '1d',
  });
  // The first review comes half a minute after the start, by a clock of its own.
  const now = performance.now.bind(performance);
  const spy = jest.spyOn(performance, 'now').mockImplementation(() => now() + 31_000);
  afterTest(() => spy.mockRestore());
  const report = async () => (await crm.api('/handlers/crm/review')).body;
  await eventually(async () => expect((await report()).open).toBe(0));
  const hasEnded = () =>
    eventually(async () =>
      expect(
        JSON.stringify(await sql(crm.databaseUrl, 'SELECT value FROM oneaccess_notes')),
      ).toMatch(/claimedUntil\W+0/),
    );
  await hasEnded();

  await organization('rd', { code: 'RND' });
  for (const id of ids) await crm.change(id, { costCentre: '7' });
  await crm.idle();
  expect([closed(), system.rows.length]).toEqual([0, 3]);
  const { list } = system.accounts;
  system.accounts.list = () => Promise.reject(new Error('down'));
  advance(45_000);
  await eventually(async () => expect((await report()).error).toContain('down'));
  await hasEnded();
  system.accounts.list = list;
  advance(301_000);
  await eventually(async () =>
    expect(findingsOf(await report())).toEqual(ids.map((id) => `unwanted ${id}`)),
  );
});

it.each([1, 8])(
  'closes no more movers in an hour than the limit allows (concurrency %d)',
  async (concurrency) => {
    const { crm, ids, closed, moveOut, advance } = await department(
      17,
      { leaverLimit: '5/1h' },
      { concurrency },
    );
    await moveOut(ids.slice(0, 12));
    expect(closed()).toBe(5);
    const closings = (await crm.list('/trail')).filter(({ action }) => action === 'account.close');
    expect(closings.map(({ details }) => details.hasLeft)).toEqual(Array(5).fill(false));

    // Neither a leaver nor a person's word is limited by it.
    await crm.remove(ids[12]!);
    await crm.ask('push', { users: ids.slice(0, 12) });
    await crm.idle();
    expect(closed()).toBe(13);
    await moveOut([ids[13]!]);
    expect(closed()).toBe(13);
    advance(3_601_000);
    await moveOut([ids[14]!]);
    expect(closed()).toBe(14);
  },
);

it.each([
  ['auto', 14, 10],
  ['auto', 125, 12],
  ['off', 14, 14],
])(
  'with the limit %s and %d users, closes %d of 14 movers',
  async (leaverLimit, users, expected) => {
    const { ids, closed, moveOut } = await department(users, { leaverLimit }, { concurrency: 8 });
    await moveOut(ids.slice(0, 14));
    expect(closed()).toBe(expected);
  },
);

it('closes the account of someone whose department was deleted after they had moved out', async () => {
  const { crm, ids, closed } = await department(2);
  await operate(crm, 'crm', 'pause');
  await crm.change(ids[0]!, { organizationId: 'sales' });
  await crm.change(ids[1]!, { mobile: '138' });
  await crm.accept('DELETE_ORGANIZATION', { id: 'team' });
  await operate(crm, 'crm', 'resume');
  await crm.idle();
  expect(closed()).toBe(1);
});

it('gives accounts to those beneath a top-level department that arrives late, or gets its code', async () => {
  const { system, crm, organization } = await department(0);
  await organization('rd', { code: 'OLD' });
  await organization('lab', { parentId: 'late' });
  await crm.hire('li', { organizationId: 'lab' });
  await crm.hire('wu', { organizationId: 'late' });
  await crm.hire('xu', { organizationId: 'sales' });
  await crm.idle();
  expect(system.lines()).toEqual([]);
  await organization('late', { code: 'RD' });
  await crm.idle();
  expect(system.lines()).toEqual(['1 li open', '2 wu open']);
  await organization('late', { code: 'LATE' });
  await organization('sales', { code: 'RD' });
  await crm.idle();
  expect(system.lines()).toEqual(['1 li open', '2 wu open', '3 xu open']);
});

it('reaches more members than a page holds, and lets a leaver go between two pages', async () => {
  const { system, crm, ids, organization } = await department(260);
  const { pushBeneath } = Pusher.prototype;
  const spy = jest.spyOn(Pusher.prototype, 'pushBeneath');
  afterTest(() => spy.mockRestore());
  spy.mockImplementation(async function (this: Pusher, handler, event, cursor) {
    if (!cursor) await crm.remove(ids[259]!);
    system.calls.push('page');
    return pushBeneath.call(this, handler, event, cursor);
  });
  system.calls.length = 0;
  await organization('rd', { name: 'Research' });
  await crm.idle();
  expect(system.calls).toEqual([
    'page',
    'close u259',
    'page',
    ...ids.slice(0, 259).map((id) => `put ${id}`),
  ]);
});

it('calls the system once for a member who came after their department', async () => {
  const { system, crm, organization } = await department(0);
  await operate(crm, 'crm', 'pause');
  await organization('lab', { parentId: 'rd' });
  await crm.hire('li', { organizationId: 'lab' });
  await operate(crm, 'crm', 'resume');
  await crm.idle();
  expect(system.calls).toEqual(['put li']);
});
