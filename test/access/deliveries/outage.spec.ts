import type { OneAccessOptions } from '../../../src/index.js';
import { command, concernOf, hire, ledger, post, remove } from '../leavers/support.js';
import { drained, failed, operate, statusOf } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { allFailed, LONG_SCHEDULE, startOutage } from '../../support/outage.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

const HOUR = 3_600_000;

const down = (name: string) => ({
  name,
  on: '*' as const,
  handle: () => Promise.reject(new Error(`${name} is down`)),
});

const start = (options: OneAccessOptions = {}) =>
  startReceiver({ handlers: [down('crm')], retrySchedule: '1ms', ...options });

const hoursLeft = ({ nextAttemptAt }) => (Date.parse(nextAttemptAt) - Date.now()) / HOUR;

it('is seen from a terminal, and mended by the one command that status names', async () => {
  const { service, system } = await startOutage();
  system.isUp = true;
  const status = await command(service, 'status', '', {
    ONEACCESS_CONSOLE_URL: 'https://sync.example/x/console',
  });
  expect(status.status).toBe(2);
  expect(status.stdout).toMatch(/^warning: handler-failing.*\n.* forward .*: 130 deliveries /);
  expect(status.stdout).toContain('See: https://sync.example/x/console#deliveries');
  expect((await command(service, 'handlers')).stdout).toMatch(
    /^forward: failing\. 130 pending \(130 failing\), 0 failed, 0 held\.\n.* next call is at .*\n {2}Last error: .*503/,
  );
  const { stdout } = await command(service, 'deliveries --handler forward --status failing');
  expect(stdout).toMatch(
    /^\d+ forward: UPDATE_USER 王伟7 \(joiner7\), due at .* 3 attempts failed\. .*503/m,
  );
  expect(stdout).toMatch(/^\d+ forward: DELETE_USER leaver3, due at /m);
  const { items } = JSON.parse((await command(service, 'deliveries --json')).stdout);
  expect(items).toEqual(await service.list('/deliveries'));
  expect(Math.min(...items.map(hoursLeft))).toBeGreaterThan(4);

  const remedy = /Run: oneaccess-receiver (.*)/.exec(status.stdout)![1]!;
  expect(await command(service, remedy)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('retry 130 deliveries.'),
  });
  await drained(service);
  expect(system.taken).toBe(130);
  expect(await ledger(service, '?open=true')).toEqual([]);
  expect(await command(service, 'status')).toMatchObject({ status: 0 });
});

it('is no concern until a delivery has failed three attempts', async () => {
  const receiver = await start({ retrySchedule: '1ms,5h,5h' });
  await hire(receiver, 'li');
  await allFailed(receiver, 1, 2);
  expect(await concernOf(receiver, 'handler-failing')).toBeUndefined();
  await post(receiver, '/deliveries/retry?handler=crm');
  await allFailed(receiver, 1, 3);
  expect(await concernOf(receiver, 'handler-failing')).toMatchObject({
    severity: 'warning',
    handler: 'crm',
    count: 1,
  });
});

it('does not use up the schedule by retries, nor by the leaver who hurries an earlier event', async () => {
  const taken: string[] = [];
  const handle = ({ subjectId }) =>
    subjectId === 'li' ? Promise.reject(new Error('down')) : taken.push(subjectId);
  const receiver = await start({
    handlers: [{ ...down('crm'), handle }],
    retrySchedule: LONG_SCHEDULE,
  });
  await hire(receiver, 'li');
  const [{ id }] = await allFailed(receiver, 1);
  const hurries = [
    ...range(3).map(() => () => post(receiver, '/deliveries/retry?handler=crm')),
    () => post(receiver, `/deliveries/${id}/retry`),
    () => remove(receiver, 'li'),
  ];
  for (const [n, hurry] of hurries.entries()) {
    // After a success the handler does not back off, and so makes no early try of its own.
    await hire(receiver, `works${n}`);
    await eventually(() => expect(taken).toHaveLength(n + 1));
    await hurry();
    const [delivery] = await allFailed(receiver, 1, 4 + n);
    expect(hoursLeft(delivery)).toBeGreaterThan(4.9);
    expect(hoursLeft(delivery)).toBeLessThan(6.1);
  }
});

it("retries only the named handler's, and refuses what it does not know", async () => {
  const receiver = await start({ handlers: [down('crm'), down('mail')] });
  await hire(receiver, 'li');
  await failed(receiver, 2);
  const refused = {
    'retry?handler=nope': 404,
    'retry?handler=': 404,
    'retry?handlr=crm': 400,
    'retry?handler=crm&handler=mail': 400,
    'skip?handler=nope': 404,
    'skip?handler=crm&status=pending': 400,
    skip: 400,
  };
  for (const [path, status] of Object.entries(refused)) {
    expect([path, (await post(receiver, `/deliveries/${path}`)).status]).toEqual([path, status]);
  }
  expect((await post(receiver, '/deliveries/retry?handler=mail')).body).toEqual({ count: 1 });
  await eventually(async () =>
    expect((await failed(receiver, 2)).map(({ attempts }) => attempts)).toEqual([2, 3]),
  );
});

it('retries and skips more than a page', async () => {
  const receiver = await start({ handlers: [{ ...down('crm'), concurrency: 20 }] });
  await Promise.all(range(520).map((n) => hire(receiver, `u${n}`)));
  await failed(receiver, 520);
  expect((await post(receiver, '/deliveries/retry?handler=crm')).body).toEqual({ count: 520 });
  await failed(receiver, 520);
  const skipped = await receiver.api('/deliveries/skip?handler=crm', {
    method: 'POST',
    body: { reason: null },
  });
  expect(skipped.body).toEqual({ count: 520 });
  expect(await receiver.list('/deliveries')).toEqual([]);
});

it('retries at once, although the target had asked for a wait', async () => {
  let isUp = false;
  const receiver = await startReceiver({
    forwardUrl: await startMock((_, __, response) =>
      response.writeHead(isUp ? 200 : 503, { 'retry-after': '3000' }).end(),
    ),
    forwardSecret: Buffer.alloc(32, 'secret').toString('base64'),
  });
  await hire(receiver, 'li');
  const [delivery] = await allFailed(receiver, 1, 1);
  expect(hoursLeft(delivery)).toBeGreaterThan(0.5);
  isUp = true;
  await post(receiver, '/deliveries/retry?handler=forward');
  await drained(receiver);
});

it('pauses and resumes by command, and says that a paused handler gets nothing', async () => {
  const receiver = await start({ retrySchedule: LONG_SCHEDULE });
  await hire(receiver, 'li');
  const [{ id }] = await allFailed(receiver, 1);
  expect((await command(receiver, 'pause crm')).stdout).toMatch(/^crm: paused\./);
  expect((await command(receiver, 'status')).stdout).toContain('oneaccess-receiver resume crm');
  expect((await command(receiver, `retry ${id}`)).stderr).toContain('until you run: resume crm');
  expect(await receiver.list('/deliveries')).toMatchObject([{ paused: true, nextAttemptAt: null }]);
  expect((await command(receiver, 'deliveries')).stdout).toContain('the handler is paused');
  const resumed = JSON.parse((await command(receiver, 'resume crm --json')).stdout);
  expect(resumed).toMatchObject({ name: 'crm', paused: false });
  await allFailed(receiver, 1, 4);
});

it.each([
  ['retry', 'either'],
  ['skip 1 --handler crm', 'either'],
  ['retry crm', 'follows --handler'],
  ['retry --handler nope', 'There are: crm'],
  ['deliveries --handler nope', 'There are: crm'],
  ['pause nope', 'There are: crm'],
  [`skip 1 --reason ${'x'.repeat(1001)}`, '1000 characters'],
])('refuses the command %.25s, and changes nothing', async (line, cause) => {
  const receiver = await start();
  await hire(receiver, 'li');
  const before = await failed(receiver);
  expect(await command(receiver, line)).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
  expect(await receiver.list('/deliveries')).toEqual(before);
});

it('keeps the reason for a skip as text, lists the skipped, and erases the reason', async () => {
  const receiver = await start({ handlers: [{ ...down('crm'), on: 'USER_DEACTIVATED' }] });
  await hire(receiver, 'a', 'b', 'c', 'd');
  await remove(receiver, 'a', 'b', 'c');
  const [a, b] = await failed(receiver, 3);
  const skip = (path: string, reason: string) =>
    receiver.api(`/deliveries/${path}`, { method: 'POST', body: { reason } });
  const reason = "=1+1 '; <b>已手工关闭</b>";
  expect((await skip(`${a.id}/skip`, 'x'.repeat(1001))).status).toBe(400);
  expect((await skip(`${a.id}/skip`, reason)).body).toEqual({ count: 1 });
  const byCommand = await warmCli(['skip', '999', String(b.id), '--reason', 'Ticket 7'], {
    env: { DATABASE_URL: receiver.databaseUrl },
  });
  expect(byCommand).toEqual({
    status: 1,
    stdout: 'Skipped 1 delivery.\n',
    stderr: expect.stringMatching(/^999: .*unknown/),
  });
  await skip('skip?handler=crm', 'The rest');
  await remove(receiver, 'd');

  const reasons = async () =>
    (await receiver.list('/leavers?skipped=true')).map(({ revocations }) => revocations[0].reason);
  expect(await reasons()).toEqual(['The rest', 'Ticket 7', reason]);
  expect(await ledger(receiver, '?skipped=false')).toEqual([expect.stringMatching(/^d: /)]);
  expect((await command(receiver, 'export leavers --format csv')).stdout).toContain(`'${reason}`);
  await post(receiver, '/users/a/erase');
  expect(await reasons()).toEqual(['The rest', 'Ticket 7', null]);
});

it('says that a backfill waits for an organization, and counts no skipped record as done', async () => {
  let isDown = false;
  const handle = ({ type }) => {
    if (isDown && type !== 'CREATE_USER') throw new Error('down');
  };
  const receiver = await start({ handlers: [{ name: 'crm', on: '*', handle }] });
  await receiver.accept('CREATE_ORGANIZATION', { code: 'hq', name: 'HQ' });
  await hire(receiver, 'stays', 'leaves');
  await remove(receiver, 'leaves');
  await drained(receiver);
  isDown = true;
  await operate(receiver, 'crm', 'backfill');
  await failed(receiver);
  expect((await command(receiver, 'handlers')).stdout).toMatch(/0 of 2.* 1 organization whose/);

  await command(receiver, 'skip --handler crm');
  await operate(receiver, 'crm', 'backfill?leavers=true');
  await failed(receiver);
  await command(receiver, 'skip --handler crm');
  await eventually(async () =>
    expect(await statusOf(receiver, 'crm')).toMatchObject({
      backfill: { total: 2, done: 1, skipped: 1, stuckOrganizations: 0, running: false },
      replay: { total: 1, done: 0, skipped: 1 },
    }),
  );
  isDown = false;
  await operate(receiver, 'crm', 'backfill');
  await eventually(async () =>
    expect((await statusOf(receiver, 'crm')).backfill).toMatchObject({ done: 2, skipped: 0 }),
  );
});
