import { jest } from '@jest/globals';
import { JobReader } from '../../../src/access/deliveries/jobs/job.reader.js';
import { afterTest } from '../../support/cleanup.js';
import { drained, failed, operate, statusOf } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';
import { command, ledger, post } from './support.js';

const REPLAY = '/handlers/late/backfill?leavers=true';

/** People who left before there was a handler, and whose events the journal no longer has. */
async function withLeavers(handle: (event) => unknown, options = {}) {
  const first = await startReceiver({ retention: '20ms', timestampTolerance: 0 });
  for (const id of ['deleted', 'disabled', 'back', 'succeeded', 'erased']) {
    await first.accept('UPDATE_USER', { id, username: `${id}.name`, name: 'N' });
    await first.accept('UPDATE_USER', { id, disabled: true });
  }
  await first.accept('UPDATE_USER', { id: 'back', disabled: false });
  for (const id of ['deleted', 'succeeded', 'erased']) await first.accept('DELETE_USER', { id });
  await first.accept('UPDATE_USER', { id: 'successor', username: 'succeeded.name' });
  await post(first, '/users/erased/erase');
  await eventually(async () => expect(await first.list('/events?order=desc')).toEqual([]));
  await first.stop();
  return startReceiver({
    databaseUrl: first.databaseUrl,
    handlers: [
      { name: 'late', on: 'USER_DEACTIVATED', handle, ...options },
      { name: 'other', on: 'USER_DEACTIVATED', handle() {} },
    ],
    retrySchedule: '1ms',
  });
}

const finished = (receiver) =>
  eventually(async () => {
    const { replay } = await statusOf(receiver, 'late');
    expect(replay.running).toBe(false);
    return replay;
  });

it('gives one handler those who have left, and nobody who works here', async () => {
  const seen: any[] = [];
  const receiver = await withLeavers((event) => seen.push(event));
  const dryRun = await command(receiver, 'backfill late --leavers --dry-run');
  expect(dryRun.stdout.split('\n').slice(0, 6)).toEqual([
    '- (erased): replayed',
    'succeeded.name (succeeded): left out: their username now belongs to an active user',
    'back.name (back): left out: active again',
    'disabled.name (disabled): replayed',
    'deleted.name (deleted): replayed',
    'As things stand, late gets 3 of 5 leavers.',
  ]);
  expect(
    JSON.parse((await command(receiver, 'backfill late --leavers --dry-run --json')).stdout),
  ).toMatchObject({
    leavers: { length: 5 },
    leftOut: { active: 1, usernameTaken: 1 },
  });
  expect((await statusOf(receiver, 'late')).replay).toBeNull();

  expect((await command(receiver, 'backfill late --leavers')).stdout).toContain(
    '1 left out: active again',
  );
  expect(await finished(receiver)).toMatchObject({
    total: 5,
    done: 5,
    leftOut: { active: 1, usernameTaken: 1 },
  });
  const common = { source: 'backfill', transitions: ['USER_DEACTIVATED'] };
  expect(seen).toMatchObject([
    { ...common, type: 'DELETE_USER', subjectId: 'erased', previous: null, record: null },
    {
      ...common,
      type: 'UPDATE_USER',
      previous: { disabled: false },
      record: await receiver.user('disabled'),
    },
    {
      ...common,
      type: 'DELETE_USER',
      subjectId: 'deleted',
      previous: { username: 'deleted.name' },
    },
  ]);
  expect(await ledger(receiver)).toEqual([
    'deleted.name: late done',
    'disabled.name: late done',
    'back.name:',
    'succeeded.name:',
    'erased: late done',
  ]);
  expect(await receiver.list('/events?order=desc')).toEqual([]);

  // Another replay calls the handler again, and leaves the time at which access ended.
  const before = await receiver.list('/leavers');
  await post(receiver, `${REPLAY}&since=${before[0].receivedAt}`);
  expect(await finished(receiver)).toMatchObject({ total: 1, leftOut: {} });
  expect([seen.length, await receiver.list('/leavers')]).toEqual([4, before]);
});

it('judges each when their turn comes, and lets live events go first', async () => {
  const [first, seen] = [gate(), [] as string[]];
  const receiver = await withLeavers(
    ({ source, subjectId }) => (seen.push(`${source} ${subjectId}`), first.opened),
  );
  await post(receiver, REPLAY);
  await eventually(() => expect(seen).toHaveLength(1));
  await receiver.accept('UPDATE_USER', { id: 'disabled', disabled: false });
  await receiver.accept('CREATE_USER', { username: 'deleted.name' });
  await receiver.accept('DELETE_USER', { id: 'successor' });
  first.open();
  expect((await finished(receiver)).leftOut).toEqual({ active: 2, usernameTaken: 1 });
  expect(seen).toEqual(['backfill erased', 'callback successor', 'backfill succeeded']);
});

it('does not let a joiner start while the replay of their username runs', async () => {
  const [closing, seen] = [gate(), [] as string[]];
  const handle = async ({ subjectId, record }) => {
    if (subjectId === 'deleted') await (seen.push('closing'), closing.opened);
    seen.push(record?.username ?? subjectId);
  };
  const receiver = await withLeavers(handle, { on: '*', concurrency: 4 });
  await post(receiver, REPLAY);
  await eventually(() => expect(seen).toContain('closing'));
  for (const username of ['deleted.name', 'unrelated'])
    await receiver.accept('CREATE_USER', { username });
  await eventually(() => expect(seen).toContain('unrelated'));
  closing.open();
  await drained(receiver);
  expect(seen.slice(-2)).toEqual(['deleted', 'deleted.name']);
});

it("spares a username's new holder who is held just as the replay's turn comes", async () => {
  const seen: string[] = [];
  const receiver = await startReceiver({
    leaverLimit: '1/1h',
    handlers: [
      {
        name: 'late',
        on: 'USER_DEACTIVATED',
        handle: ({ source, subjectId }) => seen.push(`${source} ${subjectId}`),
      },
    ],
  });
  await receiver.accept('UPDATE_USER', { id: 'former', username: 'li' });
  await receiver.accept('DELETE_USER', { id: 'former' });
  await receiver.accept('UPDATE_USER', { id: 'holder', username: 'li' });
  await drained(receiver);
  // The delete lands after the replay was found due, and before its leaver is judged.
  const { read } = JobReader.prototype;
  const spy = jest.spyOn(JobReader.prototype, 'read');
  afterTest(() => spy.mockRestore());
  spy.mockImplementationOnce(async function (deliveries) {
    expect(deliveries).toMatchObject([{ lane: 'user:former' }]);
    await receiver.accept('DELETE_USER', { id: 'holder' });
    return read.call(this, deliveries);
  });
  await post(receiver, REPLAY);
  // The list of deliveries reads jobs too, so it is not asked for until the worker has begun to.
  await eventually(() => expect(spy).toHaveBeenCalled());
  await eventually(async () =>
    expect(await receiver.list('/deliveries')).toMatchObject([
      { status: 'pending', nextAttemptAt: null },
      { status: 'held' },
    ]),
  );
  expect(seen).toEqual(['callback former']);

  await post(receiver, '/mass-removal/release');
  await finished(receiver);
  expect(seen).toEqual(['callback former', 'callback holder', 'backfill former']);
});

it('shows a failure in the ledger, and does not retry it for someone who has come back', async () => {
  let isDown = true;
  const seen: string[] = [];
  const receiver = await withLeavers(({ subjectId }) =>
    isDown ? Promise.reject(1) : seen.push(subjectId),
  );
  await post(receiver, REPLAY);
  await failed(receiver, 3);
  expect(await ledger(receiver, '?open=true')).toHaveLength(3);
  await receiver.accept('UPDATE_USER', { id: 'disabled', disabled: false });
  isDown = false;
  await post(receiver, REPLAY);
  await finished(receiver);
  expect(seen).toEqual(['erased', 'deleted']);
  expect((await ledger(receiver)).slice(0, 2)).toEqual([
    'deleted.name: late done',
    'disabled.name: late skipped',
  ]);
});

it('goes through more leavers than one page, each once, when it is asked for twice', async () => {
  const seen: string[] = [];
  const receiver = await startReceiver({
    handlers: [
      {
        name: 'late',
        on: 'DELETE_USER',
        handle: ({ source, subjectId }) => source === 'backfill' && seen.push(subjectId),
      },
    ],
  });
  await Promise.all(range(260).map((n) => receiver.accept('DELETE_USER', { id: `${n}` })));
  await operate(receiver, 'late', 'pause');
  for (let times = 0; times < 2; times += 1)
    expect((await post(receiver, REPLAY)).body.replay.total).toBe(260);
  await operate(receiver, 'late', 'resume');
  await finished(receiver);
  expect([seen.length, new Set(seen).size]).toEqual([260, 260]);
});

it('replays the disabling of an id that we never had as a disabling', async () => {
  const seen: any[] = [];
  const receiver = await startReceiver({
    handlers: [{ name: 'late', on: 'USER_DEACTIVATED', handle: (event) => seen.push(event) }],
  });
  await receiver.accept('UPDATE_USER', { id: 'unknown', disabled: true });
  await post(receiver, REPLAY);
  await finished(receiver);
  const disabling = { type: 'UPDATE_USER', previous: null, record: { disabled: true } };
  expect(seen).toMatchObject([disabling, { ...disabling, source: 'backfill' }]);
});

it('refuses what makes no sense, with the cause', async () => {
  const receiver = await startReceiver({
    handlers: [{ name: 'late', on: 'USER_ACTIVATED', handle() {} }],
  });
  expect(await post(receiver, REPLAY)).toMatchObject({
    status: 409,
    body: { message: expect.stringContaining('USER_DEACTIVATED') },
  });
  expect((await post(receiver, '/handlers/late/backfill?since=1d')).status).toBe(400);
  expect((await command(receiver, 'backfill late --dry-run')).stderr).toContain('--leavers');
  expect(await statusOf(receiver, 'late')).toMatchObject({ backfill: null, replay: null });
});
