import { drained, failed, operate } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';

/** A handler that notes each event's `step`, and fails for the steps in `broken`. */
async function start(kind: string, concurrency: number, retrySchedule = '1ms') {
  const [seen, broken] = [[] as string[], new Set<string>()];
  const handle = ({ payload: { step } }: any) => {
    if (broken.has(step)) throw new Error('down');
    seen.push(step);
  };
  const receiver = await startReceiver({
    handlers: [{ name: 'a', on: '*', concurrency, handle }],
    retrySchedule,
  });
  const send = (verb: string, step: string, fields: object) =>
    receiver.accept(`${verb}_${kind}`, { name: 'N', step, ...fields });
  return { seen, broken, receiver, send };
}

describe.each([
  ['USER', 'username', 1],
  ['USER', 'username', 4],
  ['ORGANIZATION', 'code', 1],
])('the order among each %s that has had one %s (concurrency %d)', (kind, key, concurrency) => {
  it('lets a third holder wait for the delete of the second, whatever became of the first', async () => {
    const { seen, broken, receiver, send } = await start(kind, concurrency);
    broken.add('B leaves');
    const a = await send('CREATE', 'A joins', { [key]: 'li' });
    await send('UPDATE', 'A is renamed', { id: a, [key]: 'li.a' });
    await send('DELETE', 'B leaves', { id: await send('CREATE', 'B joins', { [key]: 'li' }) });
    await send('UPDATE', 'A is updated', { id: a });
    await send('CREATE', 'C joins', { [key]: 'li' });
    await send('CREATE', 'D joins', { [key]: 'other' });
    await failed(receiver);
    await eventually(() => expect(seen).toContain('D joins'));
    expect(seen).not.toContain('C joins');

    broken.clear();
    await receiver.api('/deliveries/retry', { method: 'POST' });
    await drained(receiver);
    expect(seen.slice(-2)).toEqual(['B leaves', 'C joins']);
  });

  it('does not let the next holder wait for what fails after the rename', async () => {
    const { seen, broken, receiver, send } = await start(kind, concurrency);
    broken.add('A is updated');
    const a = await send('CREATE', 'A joins', { [key]: 'li' });
    await send('UPDATE', 'A is renamed', { id: a, [key]: 'li.a' });
    await send('UPDATE', 'A is updated', { id: a });
    await failed(receiver);
    await send('DELETE', 'B leaves', { id: await send('CREATE', 'B joins', { [key]: 'li' }) });
    await eventually(() =>
      expect(seen).toEqual(['A joins', 'A is renamed', 'B joins', 'B leaves']),
    );
  });
});

describe.each([1, 4])("a leaver's event (concurrency %d)", (concurrency) => {
  it.each([
    ['has failed for good', '1ms', 2],
    ['would be retried in days', '100h', 1],
  ])('tries again the create before it, which %s', async (_, schedule, attempts) => {
    const { seen, broken, receiver, send } = await start('USER', concurrency, schedule);
    broken.add('join');
    const id = await send('CREATE', 'join', { username: 'li' });
    await send('UPDATE', 'edit', { id });
    await eventually(async () =>
      expect((await receiver.list('/deliveries'))[0].attempts).toBe(attempts),
    );
    broken.clear();
    await send('DELETE', 'leave', { id });
    await drained(receiver);
    expect(seen).toEqual(['join', 'edit', 'leave']);
  });

  it("reaches through a username to another person's failure, and tries each once", async () => {
    const { seen, broken, receiver, send } = await start('USER', concurrency);
    broken.add('A leaves').add('B joins').add('C joins');
    await send('DELETE', 'A leaves', { id: await send('CREATE', 'A joins', { username: 'li' }) });
    const b = await send('CREATE', 'B joins', { username: 'b' });
    await send('CREATE', 'C joins', { username: 'c' });
    await send('UPDATE', 'B takes li', { id: b, username: 'li' });
    await failed(receiver, 3);
    await send('UPDATE', 'B leaves', { id: b, disabled: true });
    await eventually(async () =>
      expect((await failed(receiver, 3)).map(({ attempts }) => attempts)).toEqual([3, 3, 2]),
    );
    expect(seen).toEqual(['A joins']);
  });
});

it('does not call a delivery that was skipped while an earlier one ran, on any replica', async () => {
  const [first, seen] = [gate(), [] as string[]];
  const handle = ({ subjectId }) => (seen.push(subjectId), first.opened);
  const receiver = await startReceiver({ handlers: [{ name: 'a', on: '*', handle }] });
  const other = await startReceiver({ databaseUrl: receiver.databaseUrl });
  await operate(receiver, 'a', 'pause');
  for (const id of 'abc') await receiver.accept('DELETE_USER', { id });
  await operate(receiver, 'a', 'resume');
  await eventually(() => expect(seen).toEqual(['a']));
  const [, , third] = await other.list('/deliveries');
  await other.api(`/deliveries/${third.id}/skip`, { method: 'POST' });
  first.open();
  await drained(receiver);
  expect(seen).toEqual(['a', 'b']);
});

it('puts a retry that is due before later events', async () => {
  const [seen, creates] = [[] as string[], gate()];
  const handle = async ({ type, subjectId }, { attempt }) => {
    if (type === 'DELETE_USER' && attempt === 1) throw new Error('down');
    seen.push(subjectId);
    if (type !== 'DELETE_USER') await creates.opened;
  };
  const receiver = await startReceiver({
    handlers: [{ name: 'a', on: '*', handle }],
    retrySchedule: '300ms',
  });
  await operate(receiver, 'a', 'pause');
  await receiver.accept('DELETE_USER', { id: 'leaver' });
  await Promise.all(range(60).map((n) => receiver.accept('CREATE_USER', { username: `u${n}` })));
  await operate(receiver, 'a', 'resume');
  await eventually(async () => {
    const [retry] = await receiver.list('/deliveries');
    expect([retry.attempts, Date.parse(retry.nextAttemptAt) < Date.now()]).toEqual([1, true]);
  });
  creates.open();
  await drained(receiver);
  expect(seen.indexOf('leaver')).toBe(1);
});
