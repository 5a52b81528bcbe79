// A hardware clock in Beijing time, read as UTC, is 8 hours fast until it is set right.
import { fakeSystem, keeping } from '../../access/accounts/support.js';
import { movableClock } from '../../operations/concerns/support.js';
import { scratchDatabase, sql } from '../../support/database.js';
import { drained, handlerFile, statusOf } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { type Receiver, startReceiver } from '../../support/receiver.js';
import { startService } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { eventually } from '../../support/wait.js';

const FAST_MS = 8 * 3_600_000;

/** Returns what sets it right. */
function fastClock() {
  const advance = movableClock();
  advance(FAST_MS);
  return () => advance(-FAST_MS);
}

const attemptsOf = ({ list }: Receiver, attempts: number[]) =>
  eventually(async () =>
    expect((await list('/deliveries')).map((delivery) => delivery.attempts)).toEqual(attempts),
  );

describe.each(['while the service runs', 'between two starts'])('a clock set right %s', (when) => {
  async function start(options: object) {
    const setRight = fastClock();
    const receiver = await startReceiver(options);
    async function correct() {
      if (when === 'while the service runs') return (setRight(), receiver);
      await receiver.stop();
      setRight();
      return startReceiver({ ...options, databaseUrl: receiver.databaseUrl });
    }
    return { receiver, correct };
  }

  it('does not put a retry off, even if a later wait is longer than the error', async () => {
    const handlers = [{ name: 'crm', on: '*', handle: () => Promise.reject(new Error('down')) }];
    const { receiver, correct } = await start({ handlers, retrySchedule: '30m,10h' });
    await receiver.accept('DELETE_USER', { id: 'a' });
    await attemptsOf(receiver, [1]);
    await attemptsOf(await correct(), [2]);
  });

  it("does not prolong a target's Retry-After", async () => {
    let requests = 0;
    const forwardUrl = await startMock((_, __, response) =>
      response.writeHead((requests += 1) === 1 ? 429 : 204, { 'retry-after': '600' }).end(),
    );
    const forwardSecret = `whsec_${Buffer.alloc(32).toString('base64')}`;
    const { receiver, correct } = await start({ forwardUrl, forwardSecret });
    await receiver.accept('DELETE_USER', { id: 'a' });
    await attemptsOf(receiver, [1]);
    const corrected = await correct();
    await drained(corrected);
    expect((await statusOf(corrected, 'forward')).heldUntil).toBeNull();
  });

  it('does not put reconciliation off', async () => {
    const tenant = await startTenant(['li']);
    const { receiver, correct } = await start({ ...tenant.options, reconcileEvery: '1s' });
    await eventually(async () => expect((await receiver.api('/reconciliation')).status).toBe(200));
    await correct();
    // One run may have been under way.
    tenant.readings = 0;
    await eventually(() => expect(tenant.readings).toBeGreaterThan(1));
  });
});

it('leaves alone a retry and a hold that a right clock has set', async () => {
  const forwardUrl = await startMock((_, __, response) =>
    response.writeHead(429, { 'retry-after': '3600' }).end(),
  );
  const forwardSecret = `whsec_${Buffer.alloc(32).toString('base64')}`;
  const handle = ({ subjectId }) => (subjectId === 'a' ? Promise.reject(new Error('no')) : null);
  const handlers: any = [{ name: 'crm', on: '*', handle }];
  const options = { handlers, forwardUrl, forwardSecret, retrySchedule: '1ms,10h' };
  const first = await startReceiver(options as any);
  await first.accept('DELETE_USER', { id: 'a' });
  const waits = async (receiver: Receiver) => ({
    retries: await receiver.list('/deliveries?handler=crm'),
    hold: (await statusOf(receiver, 'forward')).heldUntil,
  });
  await eventually(async () =>
    expect(await waits(first)).toMatchObject({
      retries: [{ attempts: 2 }],
      hold: expect.any(String),
    }),
  );
  const before = await waits(first);
  await first.stop();
  const second = await startReceiver({ ...(options as any), databaseUrl: first.databaseUrl });
  await second.accept('DELETE_USER', { id: 'b' });
  await eventually(async () => expect(await waits(second)).toEqual(before));
});

it('reviews again once the clock is set right', async () => {
  const [setRight, system] = [fastClock(), fakeSystem()];
  let reviews = 0;
  system.accounts.list = () => ((reviews += 1), []);
  const crm = await keeping(system, { reviewEvery: '1s' });
  await eventually(async () => expect((await crm.api('/handlers/crm/review')).status).toBe(200));
  setRight();
  reviews = 0;
  await eventually(() => expect(reviews).toBeGreaterThan(1));
});

it('takes over from a process that was killed while the clock was fast', async () => {
  const tenant = await startTenant(['li']);
  const DATABASE_URL = await scratchDatabase();
  const killed = await startService({
    DATABASE_URL,
    ONEACCESS_HANDLERS: handlerFile(
      `export default ['crm', 'dropped'].map((name) => ({ name, on: '*', handle() {} }))`,
    ),
  });
  await killed.kill('SIGKILL');
  // These go by the database's clock, which a test cannot move.
  for (const table of ['leases', 'subscriptions'])
    await sql(DATABASE_URL, `UPDATE oneaccess_${table} SET expires_at = expires_at + ${FAST_MS}`);
  const turn = JSON.stringify({ endedAt: 0, claimedUntil: Date.now() + FAST_MS });
  await sql(DATABASE_URL, `INSERT INTO oneaccess_notes VALUES ('reconciliation-turn', '${turn}')`);

  const next = await startReceiver({
    ...tenant.options,
    databaseUrl: DATABASE_URL,
    reconcileEvery: '1h',
    handlers: [{ name: 'crm', on: '*', handle() {} }],
  });
  await next.accept('DELETE_USER', { id: 'a' });
  await eventually(async () => expect(await next.list('/deliveries?handler=crm')).toEqual([]));
  expect((await statusOf(next, 'dropped')).registered).toBe(false);
  await eventually(() => expect(tenant.readings).toBe(1));
});
