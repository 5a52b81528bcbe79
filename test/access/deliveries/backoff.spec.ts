import { jest } from '@jest/globals';
import { DeliveryStore } from '../../../src/access/deliveries/queue/delivery.store.js';
import { movableClock } from '../../operations/concerns/support.js';
import { afterTest } from '../../support/cleanup.js';
import { drained, failed, operate, statusOf } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';

const [MINUTE, HOUR] = [60_000, 3_600_000];

/** A plain handler on the default schedule. Time passes only as fast as its calls are made. */
async function start({ concurrency = 1, ...options }: any = {}) {
  const advance = movableClock();
  const system = {
    refuses: (() => false) as (id: string) => boolean | Promise<boolean>,
    calls: [] as string[],
    taken: [] as string[],
  };
  async function handle({ subjectId }) {
    system.calls.push(subjectId);
    if (await system.refuses(subjectId)) throw new Error('refused');
    system.taken.push(subjectId);
  }
  const all = {
    handlers: [{ name: 'crm', on: '*', concurrency, handle }],
    leaverLimit: 'off',
    timestampTolerance: '20d',
    ...options,
  };
  const receiver = await startReceiver(all);
  /** Queues them all before the first is tried. An id that starts with `leaver` is deleted. */
  async function queue(ids: string[]) {
    await operate(receiver, 'crm', 'pause');
    for (const id of ids)
      await receiver.accept(id.startsWith('leaver') ? 'DELETE_USER' : 'UPDATE_USER', {
        id,
        username: id,
      });
    await operate(receiver, 'crm', 'resume');
  }
  /** Moves the clock in steps until a condition holds, and returns how far. */
  async function passUntil(condition: () => boolean, stepMs: number) {
    const from = Date.now();
    await eventually(async () => {
      if (condition()) return;
      advance(stepMs);
      // Any write makes the worker look again.
      await receiver.api('/deliveries/retry', { method: 'POST' });
      throw new Error('Not yet');
    });
    return Date.now() - from;
  }
  const oneMoreCall = (stepMs: number) => {
    const count = system.calls.length;
    return passUntil(() => system.calls.length > count, stepMs);
  };
  return { receiver, system, advance, queue, passUntil, oneMoreCall, all };
}

const named = (prefix: string, count: number) => range(count).map((n) => `${prefix}${n}`);

it.each([1, 20])(
  'calls a system that stays down a few times a minute (concurrency %d)',
  async (concurrency) => {
    const { receiver, system, queue, passUntil } = await start({ concurrency });
    system.refuses = () => true;
    await queue(named('joiner', 100));
    const end = Date.now() + 10 * MINUTE;
    await passUntil(() => Date.now() > end, 30_000);
    expect(system.calls.length).toBeLessThan(concurrency + 50);
    expect(await statusOf(receiver, 'crm')).toMatchObject({ pending: 100, failed: 0 });

    system.refuses = () => false;
    expect(await passUntil(() => system.taken.length > 0, 10_000)).toBeLessThan(2 * MINUTE);
    await drained(receiver);
    expect(system.taken.toSorted()).toEqual(named('joiner', 100).sort());
  },
);

it('tries a leaver early each minute, without using up or moving the schedule', async () => {
  const { receiver, system, advance, queue, oneMoreCall } = await start({ retrySchedule: '5h' });
  system.refuses = () => true;
  await queue(['joiner', 'leaver']);
  const waiting = (attempts: number[]) =>
    eventually(async () => {
      const open = await receiver.list('/deliveries');
      expect(open.map((one) => one.attempts)).toEqual(attempts);
      return open.map(({ status, nextAttemptAt }) => [status, nextAttemptAt]);
    });
  const before = await waiting([1, 1]);
  for (const attempts of [2, 3, 4]) {
    await oneMoreCall(MINUTE / 2);
    expect(await waiting([1, attempts])).toEqual(before);
  }
  advance(7 * HOUR);
  await failed(receiver, 2);
});

it('brings the others forward when an early try succeeds, also after a restart', async () => {
  const { receiver, system, advance, queue, all } = await start({ retrySchedule: '5h' });
  system.refuses = () => true;
  await queue(['joiner0', 'leaver0', 'joiner1']);
  await eventually(async () =>
    expect(await receiver.list('/deliveries?status=failing')).toHaveLength(3),
  );
  await receiver.stop();

  system.refuses = () => false;
  const restarted = await startReceiver({ ...all, databaseUrl: receiver.databaseUrl });
  advance(MINUTE);
  await drained(restarted);
  expect(system.taken).toEqual(['leaver0', 'joiner0', 'joiner1']);
});

it('does not let a leaver who always fails keep the early tries', async () => {
  const { receiver, system, queue, oneMoreCall } = await start({ retrySchedule: '5h' });
  system.refuses = () => true;
  await queue(['leaver0', 'leaver1']);
  await eventually(async () =>
    expect(await receiver.list('/deliveries?status=failing')).toHaveLength(2),
  );
  system.refuses = (id) => id === 'leaver0';
  await oneMoreCall(MINUTE / 2);
  await oneMoreCall(MINUTE / 2);
  expect(system.taken).toEqual(['leaver1']);
});

it('tries nothing early while it is paused', async () => {
  const { receiver, system, advance, queue } = await start({ retrySchedule: '5h' });
  system.refuses = (id) => id === 'leaver';
  await queue(['leaver']);
  await eventually(async () =>
    expect(await receiver.list('/deliveries?status=failing')).toHaveLength(1),
  );
  await operate(receiver, 'crm', 'pause');
  advance(MINUTE);
  await receiver.accept('UPDATE_USER', { id: 'joiner', username: 'joiner' });
  expect(system.calls).toEqual(['leaver']);
  await operate(receiver, 'crm', 'resume');
  await eventually(() => expect(system.taken).toEqual(['joiner']));
});

it('is not slowed by a few records that always fail, once others have succeeded', async () => {
  const { receiver, system, queue } = await start({ retrySchedule: '5h' });
  system.refuses = (id) => id.startsWith('leaver');
  await queue([...named('leaver', 6), ...named('joiner', 50)]);
  await eventually(() => expect(system.taken).toHaveLength(50));
  for (const id of named('late', 20)) {
    await receiver.accept('UPDATE_USER', { id, username: id });
    await eventually(() => expect(system.taken).toContain(id));
  }
  // Each was tried, and brought forward once. The rest are early tries, which grow rarer.
  expect(system.calls.length - system.taken.length).toBeLessThan(6 * 2 + 8);
});

it('finds the records that work behind a long run of those that fail', async () => {
  const { system, advance, queue } = await start({ retrySchedule: '5h' });
  // Each wait ends at the worst moment: between two reads of one look at the queue.
  const { due } = DeliveryStore.prototype;
  const spy = jest.spyOn(DeliveryStore.prototype, 'due');
  afterTest(() => spy.mockRestore());
  spy.mockImplementation(async function (this: DeliveryStore, ...values) {
    const deliveries = await due.apply(this, values);
    if (deliveries.length === 0) advance(250);
    return deliveries;
  });
  system.refuses = (id) => id.startsWith('leaver');
  await queue([...named('leaver', 20), ...named('joiner', 30)]);
  await eventually(() => expect(system.taken).toHaveLength(30));
  expect(system.calls.indexOf(system.taken[0]!)).toBe(5);
});

it('takes a record that works next, after a call that has hung', async () => {
  const { system, advance, queue } = await start();
  system.refuses = (id) => id.startsWith('hangs') && advance(30_000) > 0;
  await queue(['hangs0', 'hangs1', 'hangs2', 'works']);
  await eventually(() => expect(system.taken).toEqual(['works']));
  expect(system.calls.slice(0, 2)).toEqual(['hangs0', 'works']);
});

it('gets everything through a rate limit, with no retry by the schedule', async () => {
  const { system, queue, passUntil } = await start({ retrySchedule: '5h', concurrency: 4 });
  let taken: number[] = [];
  system.refuses = () => {
    taken = taken.filter((at) => at > Date.now() - 1000);
    return taken.length >= 10 || !taken.push(Date.now());
  };
  await queue(named('leaver', 40));
  expect(await passUntil(() => system.taken.length === 40, 1000)).toBeLessThan(2 * MINUTE);
  expect(system.calls.length).toBeLessThan(40 * 3);
});

it('counts calls that fail side by side as one, and goes on with one at a time', async () => {
  const { system, queue } = await start({ concurrency: 20, retrySchedule: '5h' });
  const [together, alone] = [gate(), gate()];
  system.refuses = () =>
    system.calls.length <= 20 ? together.opened.then(() => true) : alone.opened.then(() => false);
  await queue(named('joiner', 40));
  await eventually(() => expect(system.calls).toHaveLength(20));
  together.open();
  // Twenty failures, one after another, would have meant half a minute.
  await eventually(() => expect(system.calls).toHaveLength(21), 15_000);
  alone.open();
  await eventually(() => expect(system.taken).toHaveLength(40));
});
