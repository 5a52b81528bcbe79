// The ledger shows the latest that we know, and no report is clean while a leaver's account is open.
import { staffed, tried } from '../accounts/staffed.js';
import { directoryOf, fakeSystem, keeping, reviewed, startSystem } from '../accounts/support.js';
import { backUp, restore } from '../../support/backup.js';
import { startTenant } from '../../support/tenant.js';
import { eventually } from '../../support/wait.js';
import { command, ledger, post } from './support.js';

const CLOSED_AGAIN = { status: 'done', closedAgainAt: expect.any(String) };

/** Li has left, and someone has opened their closed account again. Nobody has looked yet. */
async function reopenedByHand(settings = {}) {
  const company = await staffed(['li'], settings);
  await company.crm.change('li', { disabled: true });
  await company.crm.idle();
  company.system.named('li').active = true;
  return company;
}

describe('an account that a review finds reopened', () => {
  async function found(settings = {}) {
    const company = await reopenedByHand(settings);
    await reviewed(company.crm);
    expect(await ledger(company.crm, '?open=true')).toEqual(['li: crm reopened']);
    return company;
  }

  it('is open in the ledger, on every replica, until it is closed again', async () => {
    const { system, crm } = await found();
    const other = await keeping(system, { databaseUrl: crm.databaseUrl });
    expect((await command(crm, 'export leavers --format csv')).stdout).toContain(',reopened,');
    await other.ask('pause');
    await reviewed(other, { apply: true });
    expect(await other.list('/leavers?open=true')).toHaveLength(1);
    await other.ask('resume');
    await other.idle();
    expect(await crm.revocationOf('li')).toMatchObject(CLOSED_AGAIN);
    expect([system.lines(), await crm.list('/leavers?open=true')]).toEqual([['1 li closed'], []]);
  });

  it('is skipped, with the reason, if that close is, and the next review leaves that so', async () => {
    const { crm } = await reopenedByHand();
    await crm.ask('pause');
    await reviewed(crm, { apply: true });
    const [{ id }] = await crm.list('/deliveries');
    const reason = 'Kept for the handover';
    await crm.api(`/deliveries/${id}/skip`, { method: 'POST', body: { reason } });
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'skipped', reason });
    expect((await reviewed(crm)).open).toBe(1);
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'skipped', reason });
  });

  it('is done when a later review sees it closed', async () => {
    const { system, crm } = await found();
    system.rows[0].active = false;
    await reviewed(crm);
    expect(await crm.revocationOf('li')).toMatchObject(CLOSED_AGAIN);
  });

  it('is no longer open when the person returns', async () => {
    const { crm } = await found();
    await crm.change('li', { disabled: false });
    await crm.idle();
    expect(await crm.list('/leavers?open=true')).toEqual([]);
  });

  it('is no longer open when it passes to their rehire, and was never closed again', async () => {
    const { system, crm } = await found({ fields: { li: { employeeNo: '7' } } });
    await crm.change('li', { username: 'li.old' });
    await crm.idle();
    system.rows[0].active = true;
    await reviewed(crm);
    const { closedAgainAt, verifiedAt } = await crm.revocationOf('li');
    await crm.hire('again', { username: 'li', employeeNo: '7' });
    await crm.idle();
    await reviewed(crm);
    expect(await crm.revocationOf('li')).toMatchObject({
      status: 'returned',
      closedAgainAt,
      verifiedAt,
    });
  });

  it('is open, and counts as a closing to come, while another event of theirs waits', async () => {
    const { crm } = await reopenedByHand();
    await crm.ask('pause');
    await crm.remove('li');
    expect(await reviewed(crm)).toMatchObject({ open: 0, closingsToCome: 1 });
    expect(await ledger(crm, '?open=true')).toEqual(['li: crm reopened']);
  });

  it('can be taken back if the handler was only tried', async () => {
    const system = await startSystem('crm');
    system.add('li');
    const earlier = await directoryOf(({ hire, remove }) => hire('li').then(() => remove('li')));
    expect(
      (await command(earlier, 'review crm', '', { ONEACCESS_HANDLERS: system.file })).status,
    ).toBe(2);
    expect((await command(earlier, 'retire crm')).status).toBe(0);
    expect((await command(earlier, 'status')).stdout).toBe('Nothing needs a person.\n');
  });

  it('stays so, and is closed by apply, if find cannot see past the letter case of its name', async () => {
    const { system, crm } = await reopenedByHand();
    system.rows.pop();
    system.add('Li');
    system.accounts.find = ({ id, username }) =>
      system.rows.find((row) => row.id === id || row.username === username);
    for (const body of [{}, {}]) await reviewed(crm, body);
    expect(await ledger(crm)).toEqual(['li: crm reopened']);
    await reviewed(crm, { apply: true });
    await crm.idle();
    expect([system.lines(), await ledger(crm)]).toEqual([['2 Li closed'], ['li: crm done']]);
  });

  it('is skipped when the handler is retired', async () => {
    const { crm } = await found();
    await crm.stop();
    expect(await command(crm, 'retire crm')).toMatchObject({ status: 0 });
    const { stdout } = await command(crm, 'export leavers --format csv');
    expect(stdout).toContain(',skipped,');
  });

  it('stays open through an erasure and a restore, and is then closed', async () => {
    const { system, crm: before } = await found();
    await before.remove('li');
    await before.idle();
    system.rows[0].active = true;
    await reviewed(before);
    expect((await post(before, '/users/li/erase')).status).toBe(200);
    const backup = await backUp(before);
    await before.stop();
    await restore(before, backup);
    const crm = await keeping(system, { databaseUrl: before.databaseUrl });
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'reopened', account: null });
    await reviewed(crm, { apply: true });
    await crm.idle();
    expect(await crm.revocationOf('li')).toMatchObject({ ...CLOSED_AGAIN, account: null });
    expect([system.lines(), await crm.list('/leavers?open=true')]).toEqual([['1 li closed'], []]);
  });

  it('is open too if it no longer looks like theirs', async () => {
    const { system, crm } = await reopenedByHand();
    Object.assign(system.rows[0], { username: 'by.hand', email: 'by.hand@example.org' });
    await reviewed(crm);
    expect(await ledger(crm)).toEqual(['li: crm reopened']);
  });
});

it("a newcomer's account under a leaver's username does not reopen the leaver's line", async () => {
  const { system, crm } = await staffed(['li'], { system: fakeSystem({ deletes: true }) });
  await crm.remove('li');
  await crm.hire('new', { username: 'li' });
  await crm.idle();
  expect(await reviewed(crm)).toMatchObject({ findings: [] });
  expect([system.lines(), await ledger(crm)]).toEqual([['2 li open'], ['li: crm done']]);
});

describe('closings that are still to come', () => {
  async function company(options = {}) {
    const [system, tenant] = [await startSystem('crm'), await startTenant(['stays'], [])];
    const ids = ['stays', 'li', 'wu'];
    const fields = { stays: { name: 'stays' } };
    const { crm } = await staffed(ids, { system, options, fields });
    const run = (line: string) =>
      command(crm, line, '', { ...tenant.env, ONEACCESS_HANDLERS: system.file });
    return { system, crm, run };
  }

  it.each([
    ['failing', 2, {}, ({ system }) => (system.accounts.close = () => undefined)],
    ['paused', 2, {}, ({ crm }) => crm.ask('pause')],
    ['held', 1, { leaverLimit: '1/1h' }, () => undefined],
  ])('are counted by the review and reconciliation while %s', async (how, count, options, stop) => {
    const { system, crm, run } = await company(options);
    await stop({ system, crm });
    for (const id of ['li', 'wu']) await crm.remove(id);
    if (how !== 'paused') await tried(crm);
    const stdout = expect.stringMatching(new RegExp(`${count} closings? (is|are) still to come`));
    expect(await run('review crm')).toMatchObject({ status: 2, stdout });
    expect(await run('reconcile')).toMatchObject({ stdout });
    const counts = async () => [
      (await crm.api('/handlers/crm/review')).body.closingsToCome,
      (await crm.api('/reconciliation')).body.closingsToCome,
    ];
    expect(await counts()).toEqual([count, count]);
    for (const { id } of await crm.list('/deliveries')) await post(crm, `/deliveries/${id}/skip`);
    expect(await counts()).toEqual([0, 0]);
  });

  it('do not count against the apply that queued them, unless the handler is paused', async () => {
    const { system, crm, run } = await company();
    await crm.remove('li');
    await crm.idle();
    const statuses: number[] = [];
    for (const action of ['resume', 'pause']) {
      system.named('li').active = true;
      await crm.ask(action);
      statuses.push((await run('review crm --apply')).status);
      await crm.ask('resume');
      await crm.idle();
    }
    expect([...statuses, (await run('review crm')).status]).toEqual([0, 2, 0]);
  });
});

describe('closed again', () => {
  async function firstDay() {
    const system = fakeSystem();
    system.add('li');
    const earlier = await directoryOf(async ({ hire, change }) => {
      await hire('li');
      await change('li', { disabled: true });
    });
    return { system, crm: await keeping(system, earlier) };
  }

  const FIRST_CLOSE = { status: 'done', account: 'li', closedAgainAt: null };

  it('is not said of the first close on the first day', async () => {
    const { crm } = await firstDay();
    await reviewed(crm);
    const before = await ledger(crm);
    await reviewed(crm, { apply: true });
    await crm.idle();
    expect(await crm.revocationOf('li')).toMatchObject(FIRST_CLOSE);
    expect(before).toEqual(['li: crm reopened']);
  });

  it('is not said of a leaver whom a backfill closes, who gets a line', async () => {
    const { system, crm } = await firstDay();
    await crm.ask('backfill');
    await eventually(() => expect(system.lines()).toEqual(['1 li closed']));
    await crm.idle();
    expect(await crm.revocationOf('li')).toMatchObject(FIRST_CLOSE);
  });

  it('is said when a push closes a reopened account, and not when it finds it closed', async () => {
    const { system, crm } = await reopenedByHand();
    const times: unknown[] = [];
    for (const active of [false, true]) {
      system.rows[0].active = active;
      await crm.ask('push', { users: ['li'] });
      await crm.idle();
      times.push((await crm.revocationOf('li')).closedAgainAt);
    }
    expect(times).toEqual([null, expect.any(String)]);
  });
});

it('a delivery that finds an account reopened, and is skipped, does not leave it done', async () => {
  const { system, crm } = await reopenedByHand();
  system.accounts.close = () => undefined;
  await crm.change('li', { mobile: '139' });
  const [{ id }] = await tried(crm);
  expect(await crm.list('/leavers?open=true')).toHaveLength(1);
  await post(crm, `/deliveries/${id}/skip`);
  expect((await crm.revocationOf('li')).status).toMatch(/^(skipped|reopened)$/);
});

it('an erasure keeps the difference between an account that was closed and none', async () => {
  const system = fakeSystem();
  system.accounts.wants = ({ id }) => id === 'li';
  const { crm } = await staffed(['li', 'wu'], { system });
  for (const id of ['li', 'wu']) await crm.remove(id);
  await crm.idle();
  for (const id of ['li', 'wu']) await post(crm, `/users/${id}/erase`);
  const done = { status: 'done', account: null };
  expect(await crm.revocationOf('li')).toMatchObject({ ...done, accountErased: true });
  expect(await crm.revocationOf('wu')).toMatchObject(done);
  expect((await crm.revocationOf('wu')).accountErased).toBeFalsy();
});

describe('someone who is deleted', () => {
  async function followedBy(newcomer: object) {
    const { crm } = await staffed(['li'], { fields: { li: { employeeNo: 'E-1' } } });
    await crm.remove('li');
    await crm.hire('new', newcomer);
    await crm.idle();
    return { crm, entry: async () => (await crm.list('/leavers?userId=li'))[0] };
  }

  it.each(['li', 'li.wei'])('and rehired as %s has returned, while they stay', async (username) => {
    const { crm, entry } = await followedBy({ username, employeeNo: 'E-1' });
    const returned = { returnedAt: expect.any(String), usernameTaken: false };
    expect(await entry()).toMatchObject({ ...returned, isActiveAgain: true });
    await crm.remove('new');
    expect(await entry()).toMatchObject({ ...returned, isActiveAgain: false });
  });

  it('has not returned when a stranger takes the username', async () => {
    const { entry } = await followedBy({ username: 'li', employeeNo: 'E-2' });
    expect(await entry()).toMatchObject({
      returnedAt: null,
      isActiveAgain: false,
      usernameTaken: true,
    });
  });
});
