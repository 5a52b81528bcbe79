import { wordsOf } from '../../../src/operations/concerns/concern-words.js';
import { command, post } from '../../access/leavers/support.js';
import { backUp, restore } from '../../support/backup.js';
import { lockDatabase, POSTGRES_URL, sql } from '../../support/database.js';
import { drained, failed, handlerFile, operate } from '../../support/deliveries.js';
import { ENV } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';
import { startRobot } from './robot.js';
import {
  failingHandler,
  movableClock,
  quietHandler,
  startWatched,
  type Watched,
} from './support.js';

const concernsOf = async ({ api }: Watched) => (await api('/overview')).body.concerns;

/** Waits for just these concerns, in the overview, `status` and the metrics alike. */
async function has(receiver: Watched & { env?: object }, ...expected: object[]) {
  await eventually(async () => expect(await concernsOf(receiver)).toMatchObject(expected));
  await receiver.look();
  const concerns = await concernsOf(receiver);
  for (const { since } of concerns) expect(Date.parse(since)).toBeLessThanOrEqual(Date.now());
  const { status, stdout } = await warmCli(['status', '--json'], {
    env: { DATABASE_URL: receiver.databaseUrl, ...receiver.env },
  });
  expect([status, JSON.parse(stdout)]).toEqual([expected.length > 0 ? 2 : 0, { concerns }]);
  expect(await raisedMetrics(receiver)).toEqual([...new Set(concerns.map(({ kind }) => kind))]);
}

const raisedMetrics = async ({ metrics }: Watched) =>
  [...(await metrics()).matchAll(/^oneaccess_concerns\{kind="(.+?)".*\} [1-9]/gm)].map(
    ([, kind]) => kind,
  );

const logged = ({ logs }: Watched) =>
  logs.filter(({ msg }) => msg.startsWith('A concern')).map(({ msg, kind }) => `${msg}: ${kind}`);

it('has none after `check`, or after requests without the token', async () => {
  const receiver = await startWatched({ handlers: [quietHandler('crm')] });
  expect((await warmCli(['check', receiver.url], { env: ENV })).status).toBe(0);
  await receiver.senderWith({ token: 'wrong' }).send('DELETE_USER', { id: 'a' });
  await eventually(async () =>
    expect(await receiver.list('/refusals')).toMatchObject([{ count: 1 }]),
  );
  await has(receiver);
  await receiver.stop();
  expect(await command(receiver, 'status')).toMatchObject({
    status: 0,
    stdout: 'Nothing needs a person.\n',
  });
});

it('raises and ends `database`, and tells the chat', async () => {
  const robot = await startRobot('slack');
  const receiver = await startWatched(robot.options);
  const unlock = await lockDatabase(receiver.databaseUrl);
  const [{ status, stdout }] = await Promise.all([
    command(receiver, 'status'),
    eventually(async () => {
      await receiver.look();
      expect(logged(receiver)).toHaveLength(1);
    }),
    eventually(async () => expect(await raisedMetrics(receiver)).toEqual(['database'])),
  ]);
  expect([status, stdout]).toEqual([2, expect.stringMatching(/^critical: database\n/)]);
  expect(robot.messages).toEqual([expect.stringContaining('[Critical] database')]);
  await unlock();
  await has(receiver);
  expect(logged(receiver)).toEqual(['A concern began: database', 'A concern ended: database']);
});

it('raises and ends `mass-removal`, and logs both', async () => {
  const receiver = await startWatched({ leaverLimit: '1/1h' });
  for (const id of 'abc') await receiver.accept('DELETE_USER', { id });
  await has(receiver, { kind: 'mass-removal', severity: 'critical', count: 2 });
  await receiver.look();
  await post(receiver, '/mass-removal/release');
  await has(receiver);
  expect(logged(receiver)).toEqual([
    'A concern began: mass-removal',
    'A concern ended: mass-removal',
  ]);
});

it('raises and ends `handler-paused`, and `leaver-overdue` once the deadline has passed', async () => {
  const receiver = await startWatched({ handlers: [quietHandler('a'), quietHandler('b')] });
  const paused = ['a', 'b'].map((handler) => ({ kind: 'handler-paused', handler }));
  for (const name of 'ab') await operate(receiver, name, 'pause');
  await receiver.accept('DELETE_USER', { id: 'leaver' });
  await has(receiver, ...paused);
  await receiver.stop();

  const { databaseUrl } = receiver;
  const handlers = [quietHandler('a'), quietHandler('b')];
  const strict = await startWatched({ databaseUrl, handlers, leaverDeadline: '1ms' });
  const [{ receivedAt }] = await strict.list('/leavers');
  const env = { ONEACCESS_LEAVER_DEADLINE: '1ms' };
  await has({ ...strict, env }, { kind: 'leaver-overdue', count: 1, since: receivedAt }, ...paused);
  for (const name of 'ab') await operate(strict, name, 'resume');
  await drained(strict);
  await has(strict);
});

it('raises and ends `delivery-failed` for each handler, even behind a storm', async () => {
  const receiver = await startWatched({
    handlers: [failingHandler('a'), failingHandler('b')],
    retrySchedule: '1ms',
  });
  await receiver.accept('DELETE_USER', { id: 'leaver' });
  const deliveries = await failed(receiver, 2);
  await sql(
    receiver.databaseUrl,
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2000)
     INSERT INTO oneaccess_deliveries (handler, sequence, lane, status, attempts, created_at)
     SELECT 'a', 1, 'storm', 'failed', 2, '${new Date().toISOString()}' FROM n`,
  );
  await has(
    receiver,
    { kind: 'delivery-failed', message: '1000+ deliveries to the handler a have failed.' },
    { kind: 'delivery-failed', handler: 'b', count: 1 },
  );
  await sql(receiver.databaseUrl, "DELETE FROM oneaccess_deliveries WHERE lane = 'storm'");
  for (const { id } of deliveries) await post(receiver, `/deliveries/${id}/skip`);
  await has(receiver);
});

it('raises `handler-missing` for a handler that the last run lacked, until it is retired', async () => {
  const first = await startWatched({ handlers: [quietHandler('old crm')] });
  await first.stop();
  const { databaseUrl } = first;
  expect((await command(first, 'status')).status).toBe(0);

  const second = await startWatched({ databaseUrl });
  await has(second, { kind: 'handler-missing', handler: 'old crm' });
  await second.stop();
  const ONEACCESS_HANDLERS = handlerFile(
    "export default [{ name: 'old crm', on: '*', handle() {} }]",
  );
  const env = { DATABASE_URL: databaseUrl, ONEACCESS_HANDLERS };
  expect((await warmCli(['status'], { env })).stdout.split('\n')).toEqual([
    expect.stringMatching(/^critical: handler-missing, since \d{4}-/),
    '  No replica has the handler old crm, so its deliveries are piling up.',
    '  Deploy it again, or retire it.',
    "  Run: oneaccess-receiver retire 'old crm'",
    '  See: /console#handlers',
    '',
  ]);
  await warmCli(['retire', 'old crm'], { env });
  expect((await warmCli(['status'], { env })).status).toBe(0);
});

it('raises `callback-refused` until the change is made up for, or dismissed', async () => {
  const receiver = await startWatched();
  for (const id of 'ab')
    await receiver.send('UPDATE_USER', { id, username: id, disabled: 'maybe' });
  await has(receiver, { kind: 'callback-refused', count: 2 });
  await receiver.accept('UPDATE_USER', { id: 'a', username: 'a' });
  await has(receiver, { kind: 'callback-refused', count: 1 });
  const [{ id }] = await receiver.list('/refusals?resolved=false');
  await post(receiver, `/refusals/${id}/dismiss`);
  await has(receiver);
});

it('raises it for a callback that could not be opened, until a later one is accepted', async () => {
  const receiver = await startWatched();
  const advance = movableClock();
  await receiver.senderWith({ signatureKey: 'wrong' }).send('DELETE_USER', { id: 'a' });
  advance(60_000);
  await has(receiver, { kind: 'callback-refused', count: 1 });
  await receiver.accept('CREATE_USER', { username: 'b' });
  expect(await concernsOf(receiver)).toEqual([]);
  // Accepted or not, it is shown for long enough to be noticed.
  advance(-60_000);
  expect(await concernsOf(receiver)).toMatchObject([{ kind: 'callback-refused' }]);
});

it('raises and ends `reconciliation-open` and `reconciliation-failed`', async () => {
  const tenant = await startTenant(['a']);
  const receiver = { ...(await startWatched(tenant.options)), env: tenant.env };
  await post(receiver, '/reconciliation');
  await has(receiver, { kind: 'reconciliation-open', count: 1 });
  const [{ since }] = await concernsOf(receiver);
  await post(receiver, '/reconciliation');
  tenant.tamper = (_, __, response) => response.writeHead(403).end('{}');
  await post(receiver, '/reconciliation');
  await has(receiver, { kind: 'reconciliation-open', since }, { kind: 'reconciliation-failed' });
  tenant.tamper = () => undefined;
  await receiver.accept('CREATE_USER', { username: 'a', name: 'a' });
  await post(receiver, '/reconciliation');
  await has(receiver);
});

it('exits with 1 when it cannot tell', async () => {
  const receiver = await startWatched();
  await receiver.stop();
  await sql(receiver.databaseUrl, 'DROP TABLE oneaccess_revocations');
  expect(await command(receiver, 'status')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^Cannot read the database: .*oneaccess_revocations/),
  });
});

it('`restored` lasts until a comparison after the restore leaves nothing open, or an operator ends it', async () => {
  const before = await startWatched();
  const compare = () => command(before, 'reconcile --file -', 'username\nli\n');
  await before.accept('CREATE_USER', { username: 'li' });
  expect((await compare()).status).toBe(0);
  const startedAt = new Date().toISOString();
  const backup = await backUp(before);
  const { lastEventAt } = (await before.api('/overview')).body;
  await before.stop();

  for (const end of [compare, () => command(before, 'restore --done')]) {
    const restoredAt = new Date().toISOString();
    await restore(before, backup);
    const receiver = await startWatched({ databaseUrl: before.databaseUrl });
    await has(receiver, {
      kind: 'restored',
      restore: { steps: ['sync', 'reconcile', 'erase', 'backfill'] },
    });
    const [concern] = await concernsOf(receiver);
    const { backupAt } = concern.restore;
    // A dump does not know when it was made, so its last event stands for that.
    if (POSTGRES_URL) expect(backupAt).toBe(lastEventAt);
    else
      expect([backupAt, restoredAt, startedAt].sort()).toEqual([startedAt, backupAt, restoredAt]);
    for (const language of ['en', 'zh'] as const) {
      expect(wordsOf(concern, language, { hasApi: true })).toEqual({
        message: expect.stringContaining(backupAt),
        advice: expect.stringContaining('reconcile --apply'),
      });
    }
    expect((await end()).status).toBe(0);
    await has(receiver);
    await receiver.stop();
  }
});
