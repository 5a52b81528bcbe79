// The table of situations in docs/accounts.md, row by row, and the rules beneath it.
import { failed } from '../../support/deliveries.js';
import { eventually } from '../../support/wait.js';
import { directoryOf, fakeSystem, IN_SALES, keeping } from './support.js';

describe('an ignored account', () => {
  it('is never touched, and its leaver is skipped', async () => {
    const system = fakeSystem();
    system.add('Root');
    const crm = await keeping(system, {}, { ignore: ['root', /^bot-/g] });
    for (const id of ['root', 'bot-1', 'bot-2']) await crm.hire(id);
    await crm.idle();
    await crm.remove('root');
    await crm.idle();
    expect([system.calls, system.lines()]).toEqual([[], ['1 Root open']]);
    expect(await crm.revocationOf('root')).toMatchObject({ status: 'skipped', verifiedAt: null });
  });

  it('is not what a rename turns an account into', async () => {
    const system = fakeSystem();
    const crm = await keeping(system, {}, { ignore: [/^bot-/] });
    await crm.hire('li');
    await crm.idle();
    await crm.change('li', { username: 'bot-li' });
    expect((await failed(crm))[0].lastError).toContain('new name is in ignore');
    expect(system.lines()).toEqual(['1 li open']);
  });
});

describe('a user who is due an account', () => {
  it('gets one, which follows their changes and their renames', async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.hire('li');
    await crm.idle();
    await crm.change('li', { username: 'wei', mobile: '139' });
    await crm.idle();
    expect(system.rows).toMatchObject([{ id: 1, username: 'wei', mobile: '139', active: true }]);
    expect((await crm.api('/users/li/accounts')).body.items).toEqual([
      { handler: 'crm', userId: 'li', accountId: '1', username: 'wei', closedByUs: false },
    ]);
  });

  it('gets the account of the same person back, under a new record and a new name', async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.hire('old', { employeeNo: '7', name: '李伟' });
    await crm.idle();
    await crm.remove('old');
    await crm.idle();
    await crm.hire('new', { employeeNo: '7', name: '李伟' });
    await crm.idle();
    expect(system.lines()).toEqual(['1 new open']);
    expect((await crm.api('/users/old/accounts')).body.items).toEqual([]);
  });

  it.each([
    ['locked', (system) => (system.rows[0].active = false), ['1 li closed'], ['1 li open']],
    ['deleted', (system) => system.rows.pop(), [], ['2 li open']],
  ])('does not get one back that was %s by hand, until a push', async (_, byHand, left, pushed) => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.hire('li');
    await crm.idle();
    await crm.later();
    byHand(system);
    await crm.change('li', { mobile: '139' });
    await crm.ask('backfill');
    await crm.change('li', { disabled: true });
    await crm.idle();
    await crm.change('li', { disabled: false });
    await crm.idle();
    expect(system.lines()).toEqual(left);
    expect((await crm.ask('push', { users: ['li'] })).body).toEqual({ name: 'crm', count: 1 });
    await crm.idle();
    expect(system.lines()).toEqual(pushed);
  });

  it.each([
    [false, ['1 li open']],
    [true, ['2 li open']],
  ])('gets one back that we closed (deleted: %s)', async (deletes, lines) => {
    const system = fakeSystem({ deletes });
    const crm = await keeping(system);
    for (const disabled of [false, true, false]) {
      await crm.hire('li', { disabled });
      await crm.idle();
    }
    expect(system.lines()).toEqual(lines);
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'done', account: 'li' });
  });

  it('gets the account that was there before, in any letter case', async () => {
    const system = fakeSystem();
    system.add('LI', { email: 'Li@Example.com', team: 'kept' });
    const crm = await keeping(system);
    await crm.hire('li');
    await crm.idle();
    expect(system.rows).toMatchObject([{ id: 1, username: 'li', team: 'kept' }]);
  });

  it('gets the account that was there before, under their former name', async () => {
    const system = fakeSystem();
    system.add('li');
    const crm = await keeping(system, await directoryOf(({ hire }) => hire('li')));
    await crm.change('li', { username: 'wei' });
    await crm.idle();
    expect(system.lines()).toEqual(['1 wei open']);
  });

  it('goes by usernameOf', async () => {
    const system = fakeSystem();
    system.accounts.usernameOf = ({ email }) => email.split('@')[0];
    system.add('wei.li');
    const crm = await keeping(system);
    await crm.hire('10042', { email: 'wei.li@example.com' });
    await crm.idle();
    await crm.remove('10042');
    await crm.idle();
    expect(system.lines()).toEqual(['1 wei.li closed']);
  });
});

describe('an account with the name of a newcomer', () => {
  async function expectConflict(crm, system, words: string) {
    const before = system.lines();
    const [delivery] = await failed(crm);
    expect(delivery).toMatchObject({ attempts: 1, lastError: expect.stringContaining(words) });
    expect([system.calls.filter((call) => !call.endsWith('first')), system.lines()]).toEqual([
      [],
      before,
    ]);
  }

  it.each([
    ['has another email', { email: 'other@example.com' }],
    ['has no email', { email: null }],
    ['is closed', { active: false }],
  ])('is a conflict if it %s, which link settles', async (_, fields) => {
    const system = fakeSystem();
    system.add('li', fields);
    const crm = await keeping(system);
    await crm.hire('u1', { username: 'li' });
    await expectConflict(crm, system, 'oneaccess-receiver link crm u1 1');
    expect((await crm.ask('link', { user: 'li', accountId: 1 })).status).toBe(200);
    await crm.idle();
    expect(system.rows).toMatchObject([{ id: 1, active: true, email: 'li@example.com' }]);
  });

  it('is a conflict if someone in the ledger had the name too', async () => {
    const system = fakeSystem();
    system.add('li');
    const earlier = await directoryOf(async ({ hire, remove }) => {
      await hire('old', { username: 'Li' });
      await remove('old');
    });
    const crm = await keeping(system, earlier);
    await crm.hire('li');
    await expectConflict(crm, system, 'may be someone else');
  });

  it('matches by its name alone in a system without emails, but only for a backfill', async () => {
    const system = fakeSystem({ keepsEmails: false });
    system.add('li');
    system.add('wu');
    const crm = await keeping(system, await directoryOf(({ hire }) => hire('wu')));
    await crm.hire('li');
    await expectConflict(crm, system, 'may be someone else');
    await crm.ask('backfill');
    await eventually(() =>
      expect(system.calls).toEqual(expect.arrayContaining(['put li', 'put wu'])),
    );
    await crm.idle();
    expect(system.lines()).toEqual(['1 li open', '2 wu open']);
  });

  it.each([1, 8])('is not shared by Li and li, at a concurrency of %i', async (concurrency) => {
    const system = fakeSystem();
    const crm = await keeping(system, { retrySchedule: ['10ms', '10ms', '10ms'] }, { concurrency });
    await crm.ask('pause');
    await crm.hire('Li', { email: 'li@example.com' });
    await crm.hire('li');
    await crm.ask('resume');
    const [{ event, lastError }] = await failed(crm);
    expect(lastError).toContain('Conflict');
    await crm.remove(event.subjectId);
    await crm.idle();
    expect(system.rows).toMatchObject([{ active: true }]);
    expect(system.rows[0].madeFor).not.toBe(event.subjectId);
  });

  it("is set aside if it is a leaver's, whose replay then spares the newcomer's", async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.hire('old', { username: 'li' });
    await crm.idle();
    await crm.remove('old');
    await crm.hire('new', { username: 'li' });
    await crm.idle();
    expect(system.lines()).toEqual(['1 left-1 closed', '2 li open']);

    system.rows[0].active = true;
    const { replay } = (await crm.ask('backfill?leavers=true')).body;
    expect(replay).toMatchObject({ total: 1, expectedLeftOut: {} });
    await crm.idle();
    expect(system.lines()).toEqual(['1 left-1 closed', '2 li open']);
  });

  it("is a conflict if it is a leaver's and there is no setAside; link may take it", async () => {
    const system = fakeSystem();
    delete system.accounts.setAside;
    const crm = await keeping(system);
    await crm.hire('old', { username: 'li' });
    await crm.idle();
    await crm.remove('old');
    await crm.idle();
    system.calls.length = 0;
    await crm.hire('new', { username: 'li' });
    await expectConflict(crm, system, 'belongs to the user old');
    await crm.ask('link', { user: 'li', accountId: '1' });
    await crm.idle();
    await crm.ask('push', { users: ['old'] });
    await crm.idle();
    expect(system.lines()).toEqual(['1 li open']);
  });

  it("is retried, and no conflict, while its owner's own delivery is still to come", async () => {
    const system = fakeSystem();
    const crm = await keeping(system, { retrySchedule: ['10ms', '1s'] });
    await crm.hire('li');
    await crm.hire('wu');
    await crm.idle();
    await crm.ask('pause');
    await crm.change('wu', { mobile: '139' });
    await crm.remove('li');
    await crm.change('wu', { username: 'li' });
    await crm.ask('resume');
    await crm.idle();
    expect(system.lines()).toEqual(['1 left-1 closed', '2 li open']);
  });
});

describe('a leaver', () => {
  it('has their account closed and read back, even if it reads as closed already', async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.hire('li');
    await crm.idle();
    await crm.later();
    system.rows[0].active = false;
    await crm.remove('li');
    await crm.idle();
    expect(system.calls).toEqual(['put li', 'close li']);
    expect(await crm.revocationOf('li')).toEqual({
      handler: 'crm',
      status: 'done',
      at: expect.any(String),
      account: 'li',
      verifiedAt: expect.any(String),
      closedAgainAt: null,
      reason: null,
    });
  });

  it('loses an account that matches, though it was never linked', async () => {
    const system = fakeSystem();
    system.add('li');
    const crm = await keeping(system, await directoryOf(({ hire }) => hire('li')));
    await crm.remove('li');
    await crm.idle();
    expect(system.lines()).toEqual(['1 li closed']);
  });

  it('is a conflict if an open account has their name and does not match', async () => {
    const system = fakeSystem();
    system.add('li', { email: 'private@example.org' });
    const crm = await keeping(system, await directoryOf(({ hire }) => hire('li')));
    await crm.remove('li');
    await failed(crm);
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'failed', verifiedAt: null });
    expect(system.calls).toEqual([]);

    await crm.ask('link', { user: 'li', accountId: '1' });
    await crm.idle();
    expect(system.lines()).toEqual(['1 li closed']);
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'done', account: 'li' });
  });

  it('without an account is done, with none named', async () => {
    const crm = await keeping(fakeSystem(), await directoryOf(({ hire }) => hire('li')));
    await crm.remove('li');
    await crm.remove('never-seen');
    await crm.idle();
    for (const id of ['li', 'never-seen']) {
      expect(await crm.revocationOf(id)).toMatchObject({ status: 'done', account: null });
    }
  });

  it('who is back when their turn comes is returned, and never closed', async () => {
    const system = fakeSystem();
    const crm = await keeping(system);
    await crm.ask('pause');
    for (const disabled of [false, true, false]) await crm.hire('li', { disabled });
    await crm.ask('resume');
    await crm.idle();
    expect(system.calls).not.toContain('close li');
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'returned' });
  });
});

describe('someone who still works here', () => {
  it('loses a linked account when their own record changes, and gets it back', async () => {
    const system = fakeSystem();
    system.accounts.wants = IN_SALES;
    const crm = await keeping(system);
    const lines: string[] = [];
    for (const organizationId of ['legal', 'sales', 'legal', 'sales']) {
      await crm.hire('li', { organizationId });
      await crm.idle();
      lines.push(system.lines().join());
    }
    expect(lines).toEqual(['', '1 li open', '1 li closed', '1 li open']);
  });

  it('keeps it through a backfill and a full sync, and loses it by a push', async () => {
    const system = fakeSystem();
    system.accounts.wants = () => true;
    const crm = await keeping(system);
    await crm.hire('li');
    await crm.idle();
    system.accounts.wants = () => false;
    await crm.accept('CREATE_USER', { username: 'li', mobile: '139' });
    await crm.change('li', { mobile: '139' });
    await crm.ask('backfill');
    await eventually(async () =>
      expect((await crm.api('/handlers')).body.items[0].backfill).toMatchObject({ running: false }),
    );
    await crm.idle();
    expect(system.lines()).toEqual(['1 li open']);
    await crm.ask('push', { users: ['li'] });
    await crm.idle();
    expect(system.lines()).toEqual(['1 li closed']);
  });

  it('keeps an account that only matches, however often their record changes', async () => {
    const system = fakeSystem();
    system.accounts.wants = IN_SALES;
    system.add('li');
    const crm = await keeping(system);
    for (const mobile of ['137', '138', '139']) await crm.hire('li', { mobile });
    await crm.idle();
    expect(system.calls).toEqual([]);
  });

  it('gets an account when an organization above them moves in, and keeps it when that moves out', async () => {
    const system = fakeSystem();
    system.accounts.wants = async ({ organizationId }, { directory }) =>
      (await directory.ancestors(organizationId)).some(({ id }) => id === 'sales');
    const crm = await keeping(system);
    const place = (id: string, parentId?: string) =>
      crm.accept('UPDATE_ORGANIZATION', { id, name: id, parentId });
    for (const id of ['sales', 'legal']) await place(id);
    await place('east', 'legal');
    await place('shop', 'east');
    await crm.hire('li', { organizationId: 'shop' });
    await crm.hire('wu', { organizationId: 'legal' });
    await crm.idle();
    for (const parentId of ['sales', 'legal']) {
      await place('east', parentId);
      await crm.idle();
      expect(system.lines()).toEqual(['1 li open']);
    }
  });
});
