import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startRobot } from '../../operations/concerns/robot.js';
import { movableClock, startWatched } from '../../operations/concerns/support.js';
import { command, concernOf, post } from '../leavers/support.js';
import { backUp, restore } from '../../support/backup.js';
import { scratchFolder } from '../../support/cleanup.js';
import { sql } from '../../support/database.js';
import { failed, settled } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';
import { workbook } from '../../support/workbook.js';
import { directoryOf, fakeSystem, IN_SALES, keeping, reviewed, withShortcuts } from './support.js';

const linesOf = ({ findings }) => findings.map(({ kind, username }) => `${kind} ${username}`);

/** A system with one finding of each kind, and some accounts that are none. */
async function untidy(options = {}) {
  const system = fakeSystem();
  system.accounts.wants = IN_SALES;
  const inSales = { organizationId: 'sales' };
  const earlier = await directoryOf(async ({ hire, remove }) => {
    for (const id of ['new', 'clash', 'early']) await hire(id, inSales);
    await hire('lawyer');
    await remove('early');
  });
  const crm = await keeping(system, { ...earlier, ...options }, { ignore: ['root'] });
  for (const id of ['fine', 'left', 'locked']) await crm.hire(id, inSales);
  await crm.idle();
  await crm.remove('left');
  await crm.idle();
  await crm.later();
  system.named('left').active = true;
  system.named('locked').active = false;
  for (const username of ['early', 'lawyer', 'intern', 'root']) system.add(username);
  system.add('clash', { email: 'other@example.com' });
  system.add('long.gone', { active: false });
  system.calls.length = 0;
  return { system, crm };
}

it('finds each kind, changes nothing, and shows as a concern and in the metrics', async () => {
  const { system, crm } = await untidy();
  expect((await crm.api('/handlers/crm/review')).status).toBe(404);
  const report = await reviewed(crm);
  expect(report).toMatchObject({ handler: 'crm', accounts: 9, open: 7, error: null });
  expect(report.findings).toEqual([
    { kind: 'leaver', username: 'early', accountId: 4, userId: 'early' },
    { kind: 'leaver', username: 'left', accountId: 2, userId: 'left' },
    {
      kind: 'conflict',
      username: 'clash',
      accountId: 8,
      userId: 'clash',
      conflict: expect.objectContaining({
        code: 'conflictUnclearOwner',
        email: 'other@example.com',
      }),
    },
    { kind: 'orphan', username: 'intern', accountId: 6, userId: null },
    { kind: 'unwanted', username: 'lawyer', accountId: 5, userId: 'lawyer' },
    { kind: 'missing', username: 'new', accountId: null, userId: 'new' },
    { kind: 'locked', username: 'locked', accountId: 3, userId: 'locked' },
  ]);
  expect([system.calls, await crm.list('/deliveries')]).toEqual([[], []]);
  expect(await concernOf(crm, 'review-open')).toMatchObject({
    severity: 'critical',
    handler: 'crm',
    count: 7,
  });
  const metrics = await crm.metrics();
  expect(metrics).toContain('oneaccess_review_open_findings{handler="crm",kind="leaver"} 2');
  expect(metrics).toContain('oneaccess_concerns{kind="review-open",severity="critical"} 1');
  expect(metrics).toMatch(/^oneaccess_review_age_seconds\{handler="crm"\} \d/m);
});

it('applies through the queue, and the ledger shows that the account had been open', async () => {
  const { system, crm } = await untidy();
  const { at } = await crm.revocationOf('left');
  await crm.ask('pause');
  const report = await reviewed(crm, { apply: true });
  expect(report.findings.filter(({ applied }) => applied)).toHaveLength(4);
  expect([report.open, system.calls]).toEqual([3, []]);
  await crm.ask('resume');
  await crm.idle();
  expect(system.calls.sort()).toEqual(['close early', 'close lawyer', 'close left', 'put new']);
  const again = await crm.revocationOf('left');
  expect(again).toMatchObject({ status: 'done', at, closedAgainAt: again.verifiedAt });
  expect(again.closedAgainAt > at).toBe(true);
  expect(await crm.revocationOf('early')).toMatchObject({ status: 'done', account: 'early' });
  expect(linesOf(await reviewed(crm))).toEqual([
    'conflict clash',
    'orphan intern',
    'locked locked',
  ]);
  expect(await concernOf(crm, 'review-open')).toMatchObject({ severity: 'warning' });
  expect(await crm.metrics()).not.toContain('kind="review-open",severity="critical"');
});

it('closes a leaver who has passed the retention of the journal and of the ledger', async () => {
  const { system, crm } = await untidy();
  for (const table of ['events', 'revocations', 'leavers'])
    await sql(crm.databaseUrl, `DELETE FROM oneaccess_${table}`);
  await reviewed(crm, { apply: true });
  await crm.idle();
  expect(system.calls).toContain('close left');
});

describe('close', () => {
  it('closes a named orphan directly, even in a pause', async () => {
    const { system, crm } = await untidy();
    await crm.ask('pause');
    expect((await reviewed(crm, { close: ['Intern'] })).open).toBe(6);
    expect(system.calls).toEqual(['close intern']);
  });

  it.each(['fine', 'left', 'lawyer', 'root', 'nobody'])(
    'refuses %s, and then does nothing at all',
    async (username) => {
      const { system, crm } = await untidy();
      const { codedError } = await reviewed(crm, { apply: true, close: ['intern', username] });
      expect(codedError).toEqual({ code: 'notAnOrphan', username });
      expect([system.calls, await crm.list('/deliveries')]).toEqual([[], []]);
    },
  );

  it('reads back', async () => {
    const { system, crm } = await untidy();
    system.accounts.close = () => undefined;
    expect((await reviewed(crm, { close: 'intern' })).message).toContain('is still open');
  });
});

describe('a list that fails', () => {
  it.each([
    ['throws', () => Promise.reject(new Error('Page 2 is missing')), 'Page 2 is missing'],
    ['hangs', () => gate().opened, 'Timed out after 500 ms'],
    ['gives no account', () => ({ id: 3 }), 'list returned an account whose active'],
  ])('leaves the last report if it %s half way', async (_, second, cause) => {
    const system = fakeSystem();
    system.add('intern');
    const crm = await keeping(system, {}, { timeout: 500 });
    const { list } = system.accounts;
    let signal;
    system.accounts.list = async function* (context) {
      signal = context.signal;
      yield { id: 2, username: 'half', active: true };
      yield await second();
    };
    expect(await reviewed(crm, { apply: true })).toMatchObject({
      statusCode: 404,
      message: expect.stringContaining(cause),
    });
    expect(signal.aborted).toBe(true);
    expect(await concernOf(crm, 'review-failed')).toMatchObject({
      severity: 'warning',
      handler: 'crm',
    });

    const broken = system.accounts.list;
    system.accounts.list = list;
    const good = await reviewed(crm);
    expect(await concernOf(crm, 'review-failed')).toBeUndefined();
    system.accounts.list = broken;
    expect(await reviewed(crm)).toMatchObject({
      at: good.at,
      findings: good.findings,
      error: expect.stringContaining(cause),
    });
  });

  it('is stopped if it never ends', async () => {
    const system = fakeSystem();
    system.accounts.list = function* () {
      for (;;) yield { id: 1, username: 'again', active: true };
    };
    expect((await reviewed(await keeping(system))).message).toContain('again and again');
  });

  it('is not one that takes longer than the timeout only as a whole', async () => {
    const system = fakeSystem();
    system.accounts.list = async function* () {
      for (const id of range(12)) {
        await new Promise((resolve) => setTimeout(resolve, 100));
        yield { id, username: `u${id}`, active: false };
      }
    };
    expect(await reviewed(await keeping(system, {}, { timeout: 1000 }))).toMatchObject({
      accounts: 12,
    });
  });

  it('is not one that a shutdown cuts off', async () => {
    const system = fakeSystem();
    const started = gate();
    system.accounts.list = () => (started.open(), gate().opened);
    const crm = await keeping(system);
    await crm.ask('review');
    await started.opened;
    await crm.stop();
    expect(await sql(crm.databaseUrl, 'SELECT * FROM oneaccess_reviews')).toEqual([]);
  });
});

describe('is no finding:', () => {
  it('someone whose event or delivery came while the list was read', async () => {
    const system = fakeSystem();
    const crm = await keeping(system, await directoryOf(({ hire }) => hire('pushed')));
    await crm.hire('leaves');
    await crm.idle();
    const { list } = system.accounts;
    system.accounts.list = async () => {
      const before = list();
      await crm.remove('leaves');
      await crm.hire('joins');
      await crm.ask('push', { users: ['pushed'] });
      await crm.idle();
      return before;
    };
    expect(await reviewed(crm)).toMatchObject({ accounts: 1, findings: [] });
  });

  it('someone whose delivery is pending, or who is held; but a failed delivery hides nobody', async () => {
    const system = fakeSystem();
    system.add('clash', { email: null });
    system.add('unlinked');
    const earlier = await directoryOf(({ hire }) => hire('unlinked'));
    const crm = await keeping(system, { ...earlier, leaverLimit: '1/1h' });
    for (const id of ['first', 'held', 'clash']) await crm.hire(id);
    await failed(crm);
    await settled(crm);
    await crm.ask('pause');
    for (const id of ['first', 'held', 'unlinked']) await crm.remove(id);
    for (const { id } of await crm.list('/deliveries?status=held'))
      await post(crm, `/deliveries/${id}/skip`);
    await crm.hire('joins');
    await crm.change('clash', { mobile: '139' });
    expect(linesOf(await reviewed(crm))).toEqual(['conflict clash']);
    expect((await reviewed(crm, { close: ['unlinked'] })).codedError.code).toBe('notAnOrphan');
  });
});

describe('apply', () => {
  const hireMany = async ({ hire }) => {
    for (const n of range(6)) await hire(`u${n}`);
  };

  it('refuses to make accounts for everyone on the word of a short list, unless forced', async () => {
    const system = fakeSystem();
    const crm = await keeping(system, await directoryOf(hireMany));
    expect(await reviewed(crm, { apply: true })).toMatchObject({
      open: 6,
      codedError: { code: 'tooManyToApply', opening: 6 },
    });
    expect(await crm.list('/deliveries')).toEqual([]);
    expect((await crm.ask('review', { force: true })).status).toBe(400);
    expect(await reviewed(crm, { apply: true, force: true })).toMatchObject({
      open: 0,
      error: null,
    });
    await crm.idle();
    expect(system.rows).toHaveLength(6);
  });

  it('refuses to close a whole department, though it is a small part of the company', async () => {
    const system = fakeSystem();
    system.accounts.wants = () => false;
    for (const n of range(6)) system.add(`u${n}`);
    const earlier = await directoryOf(({ hire }) =>
      Promise.all(range(70).map((n) => hire(`u${n}`))),
    );
    const crm = await keeping(system, earlier);
    expect((await reviewed(crm, { apply: true })).codedError).toMatchObject({ closing: 6 });
    system.rows.pop();
    expect(await reviewed(crm, { apply: true })).toMatchObject({ open: 0, error: null });
  });

  it('only closes after a restore; an account that we closed since the backup is locked until a push', async () => {
    const { system, crm: before } = await untidy();
    const backup = await backUp(before);
    await before.change('fine', { organizationId: 'legal' });
    await before.idle();
    await before.stop();
    await restore(before, backup);
    const crm = await keeping(system, { databaseUrl: before.databaseUrl });
    system.calls.length = 0;
    expect(linesOf(await reviewed(crm, { apply: true }))).toContain('locked fine');
    await crm.idle();
    expect(system.calls.sort()).toEqual(['close early', 'close lawyer', 'close left']);
    await command(crm, 'restore --done');
    await crm.ask('push', { users: ['fine'] });
    await crm.idle();
    expect(system.named('fine').active).toBe(true);
  });
});

describe('the service', () => {
  it('reviews by the clock on one replica, and only reports', async () => {
    const system = fakeSystem();
    const { list } = system.accounts;
    const times: number[] = [];
    system.accounts.list = () => (times.push(Date.now()), list());
    const options = { ...(await directoryOf(({ hire }) => hire('li'))), reviewEvery: '300ms' };
    const [crm] = [await keeping(system, options), await keeping(system, options)];
    await eventually(() => expect(times.length).toBeGreaterThan(3));
    expect(times.slice(1).filter((time, n) => time - times[n]! < 300)).toEqual([]);
    expect([linesOf((await crm.api('/handlers/crm/review')).body), system.calls]).toEqual([
      ['missing li'],
      [],
    ]);
  });

  it('puts its own review off while the handler is paused', async () => {
    const [paused, other] = [fakeSystem(), fakeSystem()];
    const first = await keeping(paused);
    await first.ask('pause');
    await first.stop();
    const handlers = [
      { name: 'crm', accounts: paused.accounts },
      { name: 'other', accounts: other.accounts },
    ];
    const crm = await keeping(paused, {
      databaseUrl: first.databaseUrl,
      handlers,
      reviewEvery: '50ms',
    });
    const statusOf = async (name: string) => (await crm.api(`/handlers/${name}/review`)).status;
    await eventually(async () => expect(await statusOf('other')).toBe(200));
    expect(await statusOf('crm')).toBe(404);
    await crm.ask('resume');
    await eventually(async () => expect(await statusOf('crm')).toBe(200));
  });

  it('tells the chat group again when a leaver joins findings that it knows of', async () => {
    const [system, robot, advance] = [fakeSystem(), await startRobot('wecom'), movableClock()];
    const handlers = [{ name: 'crm', accounts: system.accounts }];
    const crm = withShortcuts(
      await startWatched({ handlers, reviewEvery: 'off', ...robot.options }),
    );
    system.add('intern');
    await crm.hire('li');
    await crm.idle();
    await crm.remove('li');
    await crm.idle();
    for (const active of [false, true, true]) {
      system.named('li').active = active;
      await reviewed(crm);
      advance(10_000);
      await crm.look();
    }
    expect(robot.messages.map((text) => /^\[.*/m.exec(text)![0])).toEqual([
      '[Warning] review-open',
      '[Critical] review-open',
    ]);
  });

  it('takes an erased user out of the stored report, and a retired handler’s report away', async () => {
    const { crm } = await untidy();
    await reviewed(crm, { close: ['left'] });
    const stored = async () =>
      JSON.stringify(await sql(crm.databaseUrl, 'SELECT * FROM oneaccess_reviews'));
    expect((await stored()).match(/left/g)).toHaveLength(3);
    await post(crm, '/users/left/erase');
    expect(await stored()).not.toContain('left');
    expect(await stored()).toContain('early');
    await crm.stop();
    await command(crm, 'retire crm');
    expect(await stored()).toBe('[]');
  });

  it('is named by a command that cannot load the handler', async () => {
    const result = await command(await keeping(fakeSystem()), 'review crm');
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/console.*POST \/api\/v1\/handlers\/crm\/review/),
    });
  });
});

describe('review --file', () => {
  async function review(content: string | Buffer, flags = '') {
    const receiver = withShortcuts(await startReceiver({ leaverLimit: '3/1h' }));
    for (const id of ['here', 'left', 'shut', 'reused', 'held', '007', 'maiden'])
      await receiver.hire(id);
    await receiver.change('maiden', { username: 'married' });
    for (const id of ['left', 'shut', 'reused', 'held']) await receiver.remove(id);
    await receiver.hire('newcomer', { username: 'reused' });
    const file = join(scratchFolder(), 'export');
    writeFileSync(file, content);
    return command(receiver, `review --file ${file} --json${flags}`);
  }

  const ROWS = [
    ['账号', '状态'],
    ...['HERE', 'Left', 'reused', 'held', '7', 'maiden', 'intern', 'admin'].map((name) => [
      name,
      '启用',
    ]),
    ['shut', '禁用'],
  ];

  it.each([
    ['CSV', ROWS.map((row) => row.join(',')).join('\r\n')],
    ['a workbook', workbook({ rows: ROWS })],
  ])('reports the leavers and orphans of %s, and needs no handler', async (_, content) => {
    const { status, stdout } = await review(content, ' --ignore Admin');
    expect([status, JSON.parse(stdout)]).toMatchObject([
      2,
      { handler: null, accounts: 9, open: 2 },
    ]);
    expect(JSON.parse(stdout).findings).toEqual([
      { kind: 'leaver', username: 'Left', accountId: null, userId: 'left' },
      { kind: 'orphan', username: 'intern', accountId: null, userId: null },
    ]);
  });

  it.each([
    ['here\n', '', 0, ''],
    ['x\ny\n', '', 1, 'No account in this file matches'],
    ['here@example.org\n', '', 1, 'with their emails'],
    ['username,status\nshut,disabled\nx,active', '', 2, ''],
    ['username\n', '', 1, 'is empty'],
    ['left\n', ' --apply', 1, 'only reports'],
    ['left\n', ' crm', 1, 'either'],
  ])('exits for %j%s with %i', async (content, flags, status, words) => {
    expect(await review(content, flags)).toMatchObject({
      status,
      stderr: expect.stringContaining(words),
    });
  });
});
