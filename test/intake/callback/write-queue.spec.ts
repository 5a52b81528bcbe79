import { jest } from '@jest/globals';
import { OutageError } from '../../../src/platform/database/database.js';
import { WriteQueue } from '../../../src/platform/database/write-queue.js';
import { EventBatch } from '../../../src/intake/recording/event.batch.js';
import { afterTest } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { callbackHead, rawConnection } from '../../support/http.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';

async function batchesFor(jobs: string[]) {
  const batches: string[] = [];
  const commit = async (batch: string[]) => {
    batches.push(batch.join(''));
    if (batch.includes('!')) throw new Error('faulty');
    if (batch.includes('_')) throw new OutageError();
    return batch;
  };
  const queue = new WriteQueue(commit, (job) => job === 'X');
  const results = await Promise.all(jobs.map((job) => queue.add(job).catch(() => '-')));
  return { batches, results: results.join('') };
}

it.each([
  ['starts a lone job at once and joins those that wait', 'abcd', ['a', 'bcd'], 'abcd'],
  [
    'keeps the order around a job that goes alone',
    'abcXXde',
    ['a', 'bc', 'X', 'X', 'de'],
    'abcXXde',
  ],
  ['finds the faulty job in a batch', 'ab!c', ['a', 'b!c', 'b', '!', 'c'], 'ab-c'],
  ['fails all that wait in an outage', 'ab_Xc', ['a', 'b_'], 'a----'],
])('%s', async (_, jobs, batches, results) => {
  expect(await batchesFor([...jobs])).toEqual({ batches, results });
});

it('lets a commit take on latecomers, unless its job goes alone', async () => {
  const batches: string[] = [];
  const commit = async (jobs: string[], latecomers: () => string[]) => {
    const all = [...(await Promise.resolve(jobs)), ...latecomers()];
    batches.push(all.join(''));
    return all;
  };
  const queue = new WriteQueue(commit, (job) => job === 'X');
  expect((await Promise.all([...'abcXd'].map((job) => queue.add(job)))).join('')).toBe('abcXd');
  expect(batches).toEqual(['abc', 'X', 'd']);
});

it('answers 500 at once past its bound, and stores all that it took', async () => {
  const held = gate();
  const receiver = await startReceiver();
  // Not by a before-commit handler, whose longest timeout a busy machine can outlast.
  const hold = jest.spyOn(EventBatch.prototype, 'write');
  hold.mockImplementationOnce(async function (this: EventBatch, own) {
    await held.opened;
    return this.write(own);
  });
  afterTest(() => {
    held.open();
    hold.mockRestore();
  });
  const depth = async () => /^oneaccess_queue_depth (\d+)/m.exec(await receiver.metrics())![1];
  const blocker = receiver.send('DELETE_USER', { id: 'x' });
  await eventually(async () => expect(await depth()).toBe('1'));
  const creates = range(1000).map((n) => receiver.send('CREATE_USER', { username: `u${n}` }));
  expect(await Promise.race(creates)).toEqual({
    code: '500',
    message: 'The receiver is busy, try again later',
  });
  held.open();
  await Promise.all([blocker, ...creates]);
  expect(await receiver.list('/users')).toHaveLength(999);
});

it('makes large requests take turns, refuses those that wait too long, and lets small ones by', async () => {
  const { origin, accept, send } = await startReceiver();
  const large = (username: string) => ({ username, notes: 'x'.repeat(700_000) });
  await Promise.all(range(12).map((n) => accept('CREATE_USER', large(`u${n}`))));

  const stalled = await Promise.all(range(8).map(() => rawConnection(origin)));
  for (const { write } of stalled)
    await write(callbackHead(SECRETS.token, `Content-Length: ${2 ** 20}`) + ' '.repeat(20_000));
  // The first try can be read before the stalled ones are.
  await eventually(async () =>
    expect(await send('CREATE_USER', large('late'))).toEqual({
      code: '500',
      message: expect.stringContaining('busy'),
    }),
  );
  await accept('CREATE_USER', { username: 'small' });
  for (const { write } of stalled) await write(' '.repeat(2 ** 20 - 20_000));
  await accept('CREATE_USER', large('late'));
});
