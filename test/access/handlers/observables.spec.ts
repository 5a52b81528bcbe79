import { defer, EMPTY, finalize, map, NEVER, of, throwError, timer } from 'rxjs';
import { drained, failed } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';

it('runs an Observable to its end after the commit, and fails the attempt on its error', async () => {
  const seen: string[] = [];
  const results = {
    timer: () => timer(20).pipe(map(() => seen.push('timer'))),
    promised: async () => defer(async () => seen.push('promised')),
    empty: () => EMPTY,
    error: () => throwError(() => new Error('HTTP 503')),
    endless: () => NEVER.pipe(finalize(() => seen.push('unsubscribed'))),
  };
  const handle = ({ subjectId }) => results[subjectId]();
  const receiver = await startReceiver({
    handlers: [{ name: 'a', on: '*', timeout: 500, handle }],
    retrySchedule: '1ms',
  });
  for (const id of Object.keys(results)) await receiver.accept('DELETE_USER', { id });
  const deliveries = await failed(receiver, 2);
  expect(deliveries.map(({ lastError }) => lastError)).toEqual([
    'HTTP 503',
    'Timed out after 500 ms',
  ]);
  expect(seen).toEqual(['timer', 'promised', 'unsubscribed', 'unsubscribed']);
  for (const { id } of deliveries) await receiver.api(`/deliveries/${id}/skip`, { method: 'POST' });
  await drained(receiver);
});

it("takes an Observable's last value before the commit, and rolls back on its error", async () => {
  const handle = ({ record }) =>
    record.username === 'a' ? of({ id: 'first' }, { id: 'last' }) : throwError(() => 'no');
  const { accept, send, list } = await startReceiver({
    handlers: [{ name: 'a', on: 'CREATE_USER', phase: 'before-commit', handle }],
  });
  expect(await accept('CREATE_USER', { username: 'a' })).toBe('last');
  expect((await send('CREATE_USER', { username: 'b' })).code).toBe('500');
  expect(await list('/users')).toHaveLength(1);
});
