import { Webhook } from 'standardwebhooks';
import { drained, failed } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';

const put = (receiver: Receiver, id: string, name = '') =>
  receiver.accept('UPDATE_USER', { id, username: id, name });
const label = (event: any) => `${event.subjectId}${event.payload.name}`;

/** A handler that fails for the labels in `broken`, and notes the rest. */
function flaky(broken: Set<string>, options = {}) {
  const seen: string[] = [];
  const handle = (event: any) => {
    if (broken.has(label(event))) throw new Error(`no luck with ${label(event)}`);
    seen.push(label(event));
  };
  return { seen, handler: { name: 'flaky', on: '*', handle, ...options } as const };
}

it("shows a healthy handler the feed's events in the feed's order, without delaying replies", async () => {
  const [held, seen] = [gate(), [] as unknown[]];
  const handle = async (event: unknown) => {
    await held.opened;
    seen.push(event);
  };
  const receiver = await startReceiver({ handlers: [{ name: 'all', on: '*', handle }] });
  await Promise.all(range(250).map((n) => put(receiver, `u${n % 7}`, `${n}`)));
  held.open();
  await drained(receiver);
  expect(seen).toEqual(await receiver.list('/events'));
});

it('runs a handler once for a duplicate, only for its types, and for a delete of an unknown id', async () => {
  const { seen, handler } = flaky(new Set(), { on: ['DELETE_USER', 'DELETE_ORGANIZATION'] });
  const receiver = await startReceiver({ handlers: [handler] });
  const envelope = receiver.sender.envelope('DELETE_USER', { id: 'unknown', name: '' });
  await Promise.all([
    put(receiver, 'a'),
    receiver.send('CHECK_URL', 'x'),
    ...range(10).map(() => receiver.sender.post(envelope)),
  ]);
  await drained(receiver);
  expect(seen).toEqual(['unknown']);
});

it.each([1, 4])(
  "holds only that handler's later events for the failing record (concurrency %d)",
  async (concurrency) => {
    const broken = new Set(['a1']);
    const [sick, well] = [flaky(broken, { concurrency }), flaky(new Set(), { name: 'well' })];
    const receiver = await startReceiver({
      handlers: [sick.handler, well.handler],
      retrySchedule: '1ms,1ms',
    });
    for (const name of ['1', '2', '3']) for (const id of ['a', 'b']) await put(receiver, id, name);
    await receiver.accept('UPDATE_ORGANIZATION', { id: 'a', name: 'org' });

    const [delivery] = await failed(receiver);
    expect(delivery).toMatchObject({
      handler: 'flaky',
      attempts: 3,
      lastError: 'no luck with a1',
      nextAttemptAt: null,
      event: { subjectId: 'a' },
    });
    await eventually(() =>
      expect([[...sick.seen].sort(), well.seen.length]).toEqual([['aorg', 'b1', 'b2', 'b3'], 7]),
    );

    broken.clear();
    expect(await receiver.api(`/deliveries/${delivery.id}/retry`, { method: 'POST' })).toEqual({
      status: 200,
      body: { count: 1 },
    });
    await drained(receiver);
    expect(sick.seen.slice(4)).toEqual(['a1', 'a2', 'a3']);
  },
);

it('lets an operator skip a delivery, or retry all that failed', async () => {
  const broken = new Set(['a1', 'b1', 'c1']);
  const { seen, handler } = flaky(broken);
  const receiver = await startReceiver({ handlers: [handler], retrySchedule: '1ms' });
  for (const name of ['1', '2']) for (const id of ['a', 'b', 'c']) await put(receiver, id, name);
  const [{ id }] = await failed(receiver, 3);
  const post = (path: string) => receiver.api(`/deliveries/${path}`, { method: 'POST' });

  await post(`${id}/skip`);
  await eventually(() => expect(seen).toEqual(['a2']));
  expect([
    (await post(`${id}/skip`)).status,
    (await post(`${id}/retry`)).status,
    (await post('x/retry')).status,
  ]).toEqual([404, 404, 400]);
  broken.clear();
  expect((await post('retry')).body).toEqual({ count: 2 });
  await drained(receiver);
  expect(
    ['a', 'b', 'c'].map((user) => seen.filter((entry) => entry.startsWith(user)).join()),
  ).toEqual(['a2', 'b1,b2', 'c1,c2']);
});

it('keeps the order per record across retries and a restart', async () => {
  const before = flaky(new Set(['a2']));
  const first = await startReceiver({
    handlers: [before.handler],
    retrySchedule: Array(500).fill('20ms'),
  });
  for (const name of ['1', '2', '3', '4']) await put(first, 'a', name);
  await eventually(async () =>
    expect((await first.list('/deliveries'))[0].attempts).toBeGreaterThan(1),
  );
  await first.stop();

  const after = flaky(new Set());
  const second = await startReceiver({ handlers: [after.handler], databaseUrl: first.databaseUrl });
  await put(second, 'a', '5');
  await drained(second);
  expect([before.seen, after.seen]).toEqual([['a1'], ['a2', 'a3', 'a4', 'a5']]);
});

it('schedules a retry by the schedule, with jitter', async () => {
  const ids = range(10).map((n) => `u${n}`);
  const receiver = await startReceiver({
    handlers: [flaky(new Set(ids)).handler],
    retrySchedule: '100h',
  });
  // With a success between each two, the handler does not back off.
  for (const id of ids.flatMap((one) => [one, `${one}-works`])) await put(receiver, id);
  const hours = await eventually(async () => {
    const deliveries = await receiver.list('/deliveries?status=pending');
    expect(deliveries.map(({ attempts }) => attempts)).toEqual(Array(10).fill(1));
    return deliveries.map(
      ({ nextAttemptAt, createdAt }) =>
        (Date.parse(nextAttemptAt) - Date.parse(createdAt)) / 3_600_000,
    );
  });
  expect(Math.min(...hours)).toBeGreaterThanOrEqual(100);
  expect(Math.max(...hours)).toBeLessThan(120.1);
  expect(Math.max(...hours) - Math.min(...hours)).toBeGreaterThan(1);
});

it('aborts a handler that times out, and counts the attempts', async () => {
  const contexts: any[] = [];
  const handle = (_: unknown, context: any) => new Promise(() => contexts.push(context));
  const receiver = await startReceiver({
    handlers: [{ name: 'stuck', on: '*', timeout: 20, handle }],
    retrySchedule: '1ms',
  });
  await put(receiver, 'a');
  expect(await failed(receiver)).toMatchObject([{ lastError: 'Timed out after 20 ms' }]);
  expect(contexts.map(({ attempt, signal }) => [attempt, signal.aborted])).toEqual([
    [1, true],
    [2, true],
  ]);
});

it('records whatever a handler throws', async () => {
  const circular = new Error('outer');
  circular.cause = new Error('inner', { cause: circular });
  const thrown = [
    undefined,
    'text\0\ud800',
    Object.create(null),
    circular,
    new Error('x'.repeat(100_000)),
  ];
  const handle = (event: any) => Promise.reject(thrown[event.subjectId]);
  const receiver = await startReceiver({
    handlers: [{ name: 'odd', on: '*', handle }],
    retrySchedule: '1ms',
  });
  for (const n of range(5)) await put(receiver, `${n}`);
  for (const { lastError } of await failed(receiver, 5))
    expect(lastError).toMatch(/^[^\0]{1,1001}$/);
});

it('runs records side by side up to its concurrency, and each record in order', async () => {
  const [slow, rest] = [gate(), gate()];
  const [running, seen] = [new Set<string>(), [] as string[]];
  let most = 0;
  const handle = async (event: any) => {
    running.add(label(event));
    most = Math.max(most, running.size);
    await (event.subjectId === 'a' ? slow : rest).opened;
    running.delete(label(event));
    seen.push(label(event));
  };
  const receiver = await startReceiver({
    handlers: [{ name: 'wide', on: '*', concurrency: 3, handle }],
  });
  for (const id of ['a', 'b', 'c', 'd'])
    for (const name of ['1', '2']) await put(receiver, id, name);
  await eventually(() => expect([...running]).toEqual(['a1', 'b1', 'c1']));
  rest.open();
  await put(receiver, 'e', '1');
  await eventually(() => expect(seen).toHaveLength(7));
  slow.open();
  await drained(receiver);
  expect([most, seen.slice(7)]).toEqual([3, ['a1', 'a2']]);
});

it('keeps and reports the deliveries of a handler that is gone, and resumes when it is back', async () => {
  const first = await startReceiver({
    handlers: [{ name: 'flaky', on: '*', handle: () => new Promise(() => undefined) }],
  });
  await put(first, 'a');
  await first.stop();

  const second = await startReceiver({ databaseUrl: first.databaseUrl });
  expect(second.logs).toContainEqual(
    expect.objectContaining({ level: 'warn', handler: 'flaky', count: 1 }),
  );
  expect(await second.list('/deliveries')).toMatchObject([
    { handler: 'flaky', registered: false, attempts: 0 },
  ]);
  await second.stop();

  const { seen, handler } = flaky(new Set());
  await drained(await startReceiver({ databaseUrl: first.databaseUrl, handlers: [handler] }));
  expect(seen).toEqual(['a']);
});

it('lends a handler the directory', async () => {
  const paths: string[][] = [];
  const handle = async ({ record }, { directory }) =>
    paths.push((await directory.ancestors(record.organizationId)).map(({ name }) => name));
  const receiver = await startReceiver({
    handlers: [{ name: 'a', on: 'USER_ACTIVATED', handle } as any],
  });
  for (const [id, parentId] of ['a', 'ba', 'cb'])
    await receiver.accept('UPDATE_ORGANIZATION', { id, name: id, parentId });
  await receiver.accept('CREATE_USER', { username: 'li', organizationId: 'c' });
  await drained(receiver);
  expect(paths).toEqual([['a', 'b']]);
});

describe('forwarding', () => {
  const forwardSecret = `whsec_${Buffer.alloc(32, 7).toString('base64')}`;

  it('posts each event as a Standard Webhook, under the same id on a retry', async () => {
    const received: any[] = [];
    const forwardUrl = await startMock((body, { headers }, response) => {
      received.push([
        headers['webhook-id'],
        new Webhook(forwardSecret).verify(body, headers as any),
      ]);
      response.writeHead(received.length === 1 ? 500 : 204).end();
    });
    const receiver = await startReceiver({ forwardUrl, forwardSecret, retrySchedule: '1ms' });
    await put(receiver, 'a', '李伟😊');
    await drained(receiver);
    const [event] = await receiver.list('/events');
    expect(received).toEqual([
      [event.id, event],
      [event.id, event],
    ]);
  });

  it('follows no redirect', async () => {
    const paths: unknown[] = [];
    const origin = await startMock((_, { url }, response) => {
      paths.push(url);
      response.writeHead(url === '/moved' ? 200 : 307, { location: '/moved' }).end();
    });
    const receiver = await startReceiver({
      forwardUrl: `${origin}/hook`,
      forwardSecret,
      retrySchedule: '1ms',
    });
    await put(receiver, 'a');
    expect(await failed(receiver)).toMatchObject([
      { handler: 'forward', lastError: 'FORWARD_URL answered HTTP 307' },
    ]);
    expect(paths).toEqual(['/hook', '/hook']);
  });
});
