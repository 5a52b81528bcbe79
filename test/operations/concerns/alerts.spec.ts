import { jest } from '@jest/globals';
import { Heartbeat } from '../../../src/operations/concerns/alerts/heartbeat.js';
import type { OneAccessOptions } from '../../../src/index.js';
import { afterTest } from '../../support/cleanup.js';
import { lockDatabase, sql } from '../../support/database.js';
import { failed, handlerFile, operate } from '../../support/deliveries.js';
import { startMock, startSilentServer } from '../../support/http.js';
import { startService } from '../../support/service.js';
import { eventually, range } from '../../support/wait.js';
import { CREDENTIAL, startRobot } from './robot.js';
import { failingHandler, movableClock, quietHandler, startWatched } from './support.js';

const [MINUTE, HOUR] = [60_000, 3_600_000];

/** The first lines of each message's paragraphs, such as `[Ended] database`. */
const headings = ({ messages }) => messages.map((text) => text.match(/^\[.*/gm).join(', '));

async function start(options: OneAccessOptions = {}) {
  const robot = await startRobot('wecom');
  const advance = movableClock();
  const all = { handlers: [quietHandler('a')], ...robot.options, ...options };
  const receiver = await startWatched(all);
  const lookAfter = (milliseconds: number) => (advance(milliseconds), receiver.look());
  const another = () => startWatched({ ...all, databaseUrl: receiver.databaseUrl });
  return { robot, receiver, advance, lookAfter, another };
}

it('tells of a start, reminds each day, and tells of the end, once among replicas and restarts', async () => {
  const { robot, receiver, advance, another } = await start();
  const replicas = [receiver, await another()];
  const lookAfter = (milliseconds: number) => {
    advance(milliseconds);
    return Promise.all(replicas.map(({ look }) => look()));
  };
  await lookAfter(0);
  await operate(receiver, 'a', 'pause');
  await lookAfter(0);
  expect(robot.messages).toEqual([
    expect.stringMatching(
      /^OneAccess receiver\n\n\[Warning\] handler-paused\nThe handler a is paused\.\n.* resume it\.\nSince \d{4}-.* UTC\noneaccess-receiver resume a$/,
    ),
  ]);
  await replicas[1]!.stop();
  replicas[1] = await another();
  await lookAfter(23 * HOUR);
  expect(robot.calls).toHaveLength(1);
  await lookAfter(HOUR);
  await lookAfter(HOUR);
  await operate(receiver, 'a', 'resume');
  await lookAfter(0);
  await lookAfter(48 * HOUR);
  expect(headings(robot)).toEqual([
    '[Warning] handler-paused',
    '[Still open] handler-paused',
    '[Ended] handler-paused',
  ]);
  expect(robot.messages[2]).toBe(
    'OneAccess receiver\n\n[Ended] handler-paused\nNo longer the case: The handler a is paused.',
  );
});

it('makes one message of a storm, with no username, name or error in it', async () => {
  const { robot, receiver, lookAfter } = await start({
    handlers: [failingHandler('crm')],
    retrySchedule: '1ms',
  });
  const id = await receiver.accept('CREATE_USER', { username: 'li.wei', name: '李伟' });
  await receiver.accept('DELETE_USER', { id });
  await failed(receiver, 1);
  await lookAfter(0);
  await sql(
    receiver.databaseUrl,
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000)
     INSERT INTO oneaccess_deliveries (handler, sequence, lane, status, attempts, created_at)
     SELECT 'crm', 1, 'storm', 'failed', 2, '${new Date().toISOString()}' FROM n`,
  );
  await lookAfter(MINUTE);
  expect(headings(robot)).toEqual(['[Critical] delivery-failed']);
  expect(robot.messages[0]).not.toMatch(new RegExp(`li.wei|李伟|is down|${id}`));
});

it.each([
  ['https://sync.example/x/console', 'https://sync.example/x/console#handlers'],
  ['https://sync.example/console/#overview', 'https://sync.example/console/#handlers'],
  ['https://sync.example', 'https://sync.example/console#handlers'],
])('links to the console at %s', async (consoleUrl, link) => {
  const { robot, receiver, lookAfter } = await start({ consoleUrl });
  await operate(receiver, 'a', 'pause');
  await lookAfter(0);
  expect(robot.messages[0]!.split('\n').at(-1)).toBe(link);
});

it('tells again of a concern that has grown from its lowest, at most each half hour', async () => {
  const { robot, receiver, lookAfter } = await start({
    handlers: [failingHandler('crm')],
    retrySchedule: '1ms',
  });
  const failMore = async (total: number, ...ids: string[]) => {
    for (const id of ids) await receiver.accept('DELETE_USER', { id });
    return failed(receiver, total);
  };
  const counts = () => robot.messages.join().match(/\d+(?= deliver\w+ to the handler crm)/g);
  await failMore(1, 'a');
  await lookAfter(0);
  await lookAfter(HOUR);
  await failMore(3, 'b', 'c');
  await lookAfter(MINUTE);
  const [, ...later] = await failMore(4, 'd');
  await lookAfter(29 * MINUTE);
  expect(counts()).toEqual(['1', '3']);
  await lookAfter(MINUTE);
  expect(counts()).toEqual(['1', '3', '4']);

  for (const { id } of later) await receiver.api(`/deliveries/${id}/skip`, { method: 'POST' });
  await lookAfter(HOUR);
  await failMore(2, 'e');
  await lookAfter(MINUTE);
  expect(counts()).toEqual(['1', '3', '4', '2']);
});

it('makes few messages of a concern that comes and goes, and the last one is true', async () => {
  const { robot, receiver, lookAfter } = await start();
  for (const turn of range(40)) {
    await operate(receiver, 'a', turn % 2 === 0 ? 'pause' : 'resume');
    await lookAfter(10_000);
  }
  expect(robot.calls).toHaveLength(3);
  await lookAfter(30 * MINUTE);
  const pair = ['[Warning] handler-paused', '[Ended] handler-paused'];
  expect(headings(robot)).toEqual([...pair, ...pair]);
});

it('stays under the rate limit when concerns begin one after another, and tells them all', async () => {
  const names = range(30).map((n) => `h${n}`);
  const { robot, receiver, lookAfter } = await start({ handlers: names.map(quietHandler) });
  for (const name of names) {
    await operate(receiver, name, 'pause');
    await lookAfter(1000);
  }
  await lookAfter(6000);
  expect(robot.calls).toHaveLength(robot.messages.length);
  expect(
    robot.messages
      .join()
      .match(/(?<=handler )h\d+/g)
      ?.sort(),
  ).toEqual(names.sort());
});

it('tells of a concern that came and went while the robot was out of order', async () => {
  const { robot, receiver, lookAfter } = await start();
  robot.refuseWith = 45009;
  await operate(receiver, 'a', 'pause');
  await lookAfter(0);
  await operate(receiver, 'a', 'resume');
  robot.refuseWith = 0;
  await lookAfter(MINUTE);
  expect(headings(robot)).toEqual(['[Ended] handler-paused']);
});

it('tells that the database cannot be read, and takes no other concern for ended', async () => {
  const { robot, receiver, lookAfter } = await start();
  const rename = (from: string, to: string) =>
    sql(receiver.databaseUrl, `ALTER TABLE ${from} RENAME TO ${to}`);
  await operate(receiver, 'a', 'pause');
  await lookAfter(0);
  await rename('oneaccess_notes', 'away');
  await lookAfter(MINUTE);
  await lookAfter(MINUTE);
  await rename('away', 'oneaccess_notes');
  await lookAfter(MINUTE);
  await lookAfter(MINUTE);
  expect(headings(robot)).toEqual([
    '[Warning] handler-paused',
    '[Critical] database',
    '[Ended] database',
  ]);
  const since = /Since (.*)/.exec(robot.messages[1]!)![1];
  expect(robot.messages[1]).toContain('retry in OneAccess each callback since this began');
  expect(robot.messages[2]).toContain(`refused from ${since} on. Retry each of them in OneAccess`);
  expect(receiver.logs).toContainEqual(
    expect.objectContaining({
      msg: 'A concern ended',
      hint: expect.stringContaining('refused from'),
    }),
  );
});

it('is not held up by a silent robot or monitor, and another replica tells what was cut off', async () => {
  const silent = await startSilentServer();
  const handlers = [quietHandler('a')];
  const first = await startWatched({
    handlers,
    alertUrl: silent.origin,
    heartbeatUrl: silent.origin,
  });
  await operate(first, 'a', 'pause');
  const looking = first.look();
  await eventually(() => expect(silent.sockets.size).toBe(2));
  await first.accept('CREATE_USER', { username: 'a' });
  await Promise.all([first.stop(), looking]);
  // Had anything waited for them, their timeouts would be in the log.
  expect(first.logs.filter(({ context }) => /Alerts|Heartbeat/.test(context))).toEqual([]);

  const { robot, lookAfter } = await start({ databaseUrl: first.databaseUrl });
  await lookAfter(15_000);
  expect(headings(robot)).toEqual(['[Warning] handler-paused']);
});

it('tells once by itself, from two processes with a kill between them', async () => {
  const robot = await startRobot('dingtalk', { secret: 'SECdemo' });
  const ONEACCESS_HANDLERS = handlerFile(
    "export default [...'ab'].map((name) => ({ name, on: '*', handle() {} }))",
  );
  const first = await startService({ ...robot.env, ONEACCESS_HANDLERS });
  await operate(first, 'a', 'pause');
  const DATABASE_URL = first.databaseUrl;
  const second = await startService({ ...robot.env, ONEACCESS_HANDLERS, DATABASE_URL });
  await eventually(async () => {
    const [{ value }] = await sql(
      DATABASE_URL,
      "SELECT value FROM oneaccess_notes WHERE id = 'alerts'",
    );
    expect(JSON.parse(value).isPosting).toBe(false);
  });
  await first.kill('SIGKILL');
  // The next message shows that the survivor has had its turn.
  await operate(second, 'b', 'pause');
  await eventually(() => expect(robot.messages).toHaveLength(2));
  expect(robot.messages.map((text) => text.match(/handler \w is/g))).toEqual([
    ['handler a is'],
    ['handler b is'],
  ]);
});

it('beats at start, and then only while callbacks can be stored', async () => {
  const beat = jest.spyOn(Heartbeat.prototype, 'beat');
  afterTest(() => beat.mockRestore());
  const beats: string[] = [];
  let status = 200;
  const origin = await startMock((_, { method, url }, response) => {
    beats.push(`${method} ${url}`);
    response.writeHead(status).end();
  });
  const receiver = await startWatched({ heartbeatUrl: `${origin}/${CREDENTIAL}` });
  await eventually(() => expect(beats).toEqual([`GET /${CREDENTIAL}`]));
  const heartbeat = beat.mock.contexts[0] as Heartbeat;

  const unlock = await lockDatabase(receiver.databaseUrl);
  expect((await receiver.send('DELETE_USER', { id: 'a' })).code).toBe('500');
  await heartbeat.beat();
  expect(beats).toHaveLength(1);
  await unlock();
  status = 404;
  await heartbeat.beat();
  expect(beats).toHaveLength(2);
  expect(receiver.logs.filter(({ msg }) => msg === 'No heartbeat')).toMatchObject([
    { cause: expect.stringContaining('database is unavailable') },
    { cause: 'The monitor answered HTTP 404' },
  ]);
  expect(JSON.stringify(receiver.logs)).not.toContain(CREDENTIAL);
});

it('does not wait out the hours by which the clock was fast', async () => {
  const { robot, receiver, lookAfter } = await start();
  await operate(receiver, 'a', 'pause');
  await lookAfter(8 * HOUR);
  await lookAfter(-8 * HOUR);
  expect(headings(robot)).toEqual(['[Warning] handler-paused', '[Still open] handler-paused']);
});

it('tries a message again that failed while the clock was fast', async () => {
  let calls = 0;
  const alertUrl = await startMock((_, __, response) => {
    calls += 1;
    response.writeHead(503).end();
  });
  const { receiver, lookAfter } = await start({ alertUrl });
  await operate(receiver, 'a', 'pause');
  await lookAfter(8 * HOUR);
  await lookAfter(-8 * HOUR);
  expect(calls).toBe(2);
});
