import { countRows } from '../../support/database.js';
import { drained, operate, statusOf } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

/** A deployment that has lost the handler `accounts`, which an earlier one had. */
async function withoutHandler(options = {}) {
  const seen: string[] = [];
  const handle = ({ subjectId }) => seen.push(subjectId);
  const handlers: any = [{ name: 'accounts', on: 'USER_DEACTIVATED', handle }];
  const { databaseUrl, stop } = await startReceiver({ handlers });
  await stop();
  const bare = await startReceiver({ databaseUrl, ...options });
  const comeBack = () => bare.stop().then(() => startReceiver({ databaseUrl, handlers }));
  return { seen, bare, comeBack };
}

it('gives a handler the leavers of a start without it, in order, however old they are', async () => {
  const { seen, bare, comeBack } = await withoutHandler({
    retention: '20ms',
    timestampTolerance: 0,
  });
  await bare.accept('DELETE_USER', { id: 'first' });
  await bare.accept('CREATE_USER', { username: 'joiner' });
  await bare.accept('DELETE_USER', { id: 'second' });
  await eventually(() =>
    expect(bare.logs).toContainEqual(
      expect.objectContaining({ msg: expect.stringContaining('past their retention'), count: 2 }),
    ),
  );
  expect(await bare.list('/events?order=desc')).toHaveLength(2);
  await drained(await comeBack());
  expect(seen).toEqual(['first', 'second']);
});

it('shows a missing handler in the log, the API and the metrics, with both remedies', async () => {
  const { bare } = await withoutHandler();
  expect(bare.logs).toContainEqual(
    expect.objectContaining({
      level: 'warn',
      msg: expect.stringMatching(/Deploy it again.*oneaccess-receiver retire accounts/),
    }),
  );
  expect(await statusOf(bare, 'accounts')).toMatchObject({
    registered: false,
    on: ['USER_DEACTIVATED'],
  });
  expect(await bare.metrics()).toContain('oneaccess_handler_missing{handler="accounts"} 1');
});

it('erases nobody whom a missing handler has yet to hear of', async () => {
  const { bare } = await withoutHandler();
  await bare.accept('DELETE_USER', { id: 'a' });
  const erase = () => bare.api('/users/a/erase', { method: 'POST' });
  expect(await erase()).toMatchObject({
    status: 409,
    body: { message: expect.stringContaining('retire') },
  });
  await operate(bare, 'accounts', 'retire');
  expect((await erase()).status).toBe(200);
});

describe('retiring', () => {
  it('leaves nothing of the handler, so that the name starts afresh', async () => {
    const { seen, bare, comeBack } = await withoutHandler();
    await operate(bare, 'accounts', 'pause');
    await Promise.all(range(510).map((n) => bare.accept('DELETE_USER', { id: `${n}` })));
    expect(await bare.list('/deliveries?handler=accounts')).toHaveLength(510);
    expect(await bare.list('/deliveries?handler=other')).toEqual([]);

    expect((await operate(bare, 'accounts', 'retire')).body).toEqual({
      name: 'accounts',
      skipped: 510,
    });
    await bare.accept('DELETE_USER', { id: 'later' });
    for (const table of ['deliveries', 'handlers', 'leases', 'subscriptions']) {
      expect([table, await countRows(bare.databaseUrl, `oneaccess_${table}`)]).toEqual([table, 0]);
    }
    expect((await operate(bare, 'accounts', 'retire')).status).toBe(404);

    const again = await comeBack();
    await again.accept('DELETE_USER', { id: 'new' });
    await drained(again);
    expect(seen).toEqual(['new']);
  });

  it('is refused while a replica has the handler, and works by command once that has stopped', async () => {
    const receiver = await startReceiver({ handlers: [{ name: 'a', on: '*', handle() {} }] });
    const { databaseUrl } = receiver;
    const other = await startReceiver({ databaseUrl });
    expect((await operate(other, 'a', 'retire')).status).toBe(409);
    await receiver.stop();
    const { status, stdout } = await warmCli(['retire', 'a', '--json'], {
      env: { DATABASE_URL: databaseUrl },
    });
    expect([status, JSON.parse(stdout)]).toEqual([0, { name: 'a', skipped: 0 }]);
    expect(await statusOf(other, 'a')).toBeUndefined();
  });

  it('reaches a handler whose name has passed to a before-commit one', async () => {
    const early = { name: 'accounts', on: '*', phase: 'before-commit', handle() {} };
    const { bare } = await withoutHandler({ handlers: [early] });
    expect(await statusOf(bare, 'accounts')).toMatchObject({
      phase: 'after-commit',
      registered: false,
    });
    await operate(bare, 'accounts', 'retire');
    expect(await statusOf(bare, 'accounts')).toMatchObject({
      phase: 'before-commit',
      registered: true,
    });
  });
});
