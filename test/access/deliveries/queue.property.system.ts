// Two replicas deliver to a system that keeps its accounts by username, which is the hardest case
// for the order. One is a process that gets killed. The other comes and goes, with other code.
import fc from 'fast-check';
import { command, post } from '../leavers/support.js';
import { expectAgreement, isRemoval } from '../../support/agreement.js';
import { backUp, restore } from '../../support/backup.js';
import { scratchDatabase, sql } from '../../support/database.js';
import { expireLeases, handlerFile, operate, settled, statusOf } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { startReceiver } from '../../support/receiver.js';
import { startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

const RUNS = Number(process.env.RUNS ?? 2);
const LIMIT = 3;
const USERNAMES = ['li', 'lu', 'wu', 'xu', 'yu'];
const ON = ['CREATE_USER', 'UPDATE_USER', 'DELETE_USER'];
const OTHER_CODE = [undefined, ['USER_DEACTIVATED'], ['*'], ON];
const secret = Buffer.alloc(32, 1).toString('base64');

const WEIGHTS = {
  create: 12,
  rename: 5,
  move: 3,
  disable: 4,
  enable: 4,
  delete: 8,
  organization: 1,
  import: 1,
  backfill: 1,
  replay: 2,
  release: 2,
  skip: 5,
  heal: 1,
  pause: 1,
  erase: 2,
  inspect: 3,
  redeploy: 2,
  kill: 1,
  restore: 1,
};

const action = fc.record({
  verb: fc.oneof(
    ...Object.entries(WEIGHTS).map(([verb, weight]) => ({ arbitrary: fc.constant(verb), weight })),
  ),
  pick: fc.nat(99),
  username: fc.constantFrom(...USERNAMES),
  isPoison: fc.nat(3).map((roll) => roll === 2),
});

const isLeaver = ({ transitions }) => transitions.includes('USER_DEACTIVATED');

/** The system behind the handler. It fails at random, and always for the steps in `poison`. */
class Target {
  readonly accounts = new Map<string, any>();
  readonly poison = new Set<number>();
  readonly calls: { event: any; succeeded: boolean }[] = [];
  readonly faults: unknown[] = [];

  constructor(private readonly dice: Iterator<number>) {}

  take(event: any, on: string[]): boolean {
    const { type, transitions, source, sequence, subjectId, previous, payload } = event;
    if (!['*', type, ...transitions].some((name) => on.includes(name)))
      this.faults.push(['outside its on', event]);
    const isBehind = ({ event: earlier }) =>
      earlier.source !== 'backfill' &&
      earlier.subjectId === subjectId &&
      earlier.sequence > sequence;
    if (source !== 'backfill' && this.calls.some(isBehind))
      this.faults.push(['out of order', event]);
    const owner = this.accounts.get(previous?.username)?.id ?? subjectId;
    if (source === 'backfill' && owner !== subjectId)
      this.faults.push(["a replay closes another's account", event]);

    const roll =
      source !== 'backfill' && this.poison.has(payload.step) ? 0 : this.dice.next().value;
    if (roll !== 0) this.apply(event);
    this.calls.push({ event, succeeded: roll > 1 });
    return roll > 1;
  }

  apply({ type, subjectId, previous, record }: any) {
    if (!type.endsWith('_USER')) return;
    // The account of someone who is disabled is still open if their removal was dropped.
    if (this.accounts.get(previous?.username)?.id === subjectId)
      this.accounts.delete(previous.username);
    if (previous && !previous.disabled) this.accounts.delete(previous.username);
    if (record && !record.disabled) this.accounts.set(record.username, record);
  }
}

/** The rule of order, as the manual words it. */
function hasReasonToWait({ id, event }: any, open: any[]) {
  const { source, subjectId, previous, record } = event;
  const isEnabled = previous?.disabled && record?.disabled === false;
  const takes = isEnabled || record?.username !== previous?.username;
  // A backfill's delivery goes by the username that its user had when it was queued.
  const usernames = source === 'backfill' ? USERNAMES : [takes && record?.username];
  return open.some(
    (other) =>
      other.event.source !== 'backfill' &&
      (source === 'backfill' || other.id < id) &&
      (other.event.subjectId === subjectId ||
        [other.event.previous, other.event.record].some(
          (user) => user && usernames.includes(user.username),
        )),
  );
}

async function play(actions: any[], dice: Iterator<number>, concurrency: number) {
  const target = new Target(dice);
  const origin = await startMock((body, { url }, response) =>
    response.writeHead(target.take(JSON.parse(body), url!.slice(1).split(',')) ? 204 : 500).end(),
  );
  const handlersOn = (on?: string[]): any[] =>
    on ? [{ name: 'copy', on, concurrency, forward: { url: `${origin}/${on}`, secret } }] : [];
  const DATABASE_URL = await scratchDatabase();
  const env = {
    DATABASE_URL,
    ONEACCESS_HANDLERS: handlerFile(`export default ${JSON.stringify(handlersOn(ON))};`),
    ONEACCESS_RETRY_SCHEDULE: '1ms,1ms',
    ONEACCESS_LEAVER_LIMIT: `${LIMIT}/1h`,
  };
  const startOther = (on?: string[]) =>
    startReceiver({
      databaseUrl: DATABASE_URL,
      handlers: handlersOn(on),
      retrySchedule: '1ms,1ms',
      leaverLimit: `${LIMIT}/1h`,
    });
  let main = await startService(env);
  let other = await startOther();
  const skipped = new Set<number>();
  let [releasedThrough, endOfBackup] = [0, 0];

  /** By id, and read before each erasure, which empties them. */
  const leaverEvents = new Map<string, any>();

  async function noteLeavers() {
    for (const event of (await other.list('/events')).filter(isLeaver))
      leaverEvents.set(event.id, event);
  }

  async function atRest() {
    await operate(other, 'copy', 'resume');
    return settled(other);
  }

  async function release() {
    const reached = target.calls
      .map(({ event }) => event)
      .filter(
        (event) =>
          isLeaver(event) && event.source === 'callback' && event.sequence > releasedThrough,
      );
    expect(new Set(reached.map(({ id }) => id)).size).toBeLessThanOrEqual(LIMIT);
    if ((await post(other, '/mass-removal/release')).status === 404) return;
    releasedThrough = (await other.api('/events/position')).body.sequence;
  }

  for (const [step, { verb, pick, username, isPoison }] of actions.entries()) {
    const users = await other.list('/users');
    const id = users[pick % users.length]?.id;
    const send = (type: string, fields: object) => {
      if (isPoison) target.poison.add(step);
      return (pick % 2 ? main : other).send(type, { ...fields, step });
    };
    if (verb === 'create') await send('CREATE_USER', { username });
    if (verb === 'rename' && id) await send('UPDATE_USER', { id, username });
    if (verb === 'move' && id) await send('UPDATE_USER', { id, organizationId: username });
    if (/able$/.test(verb) && id) await send('UPDATE_USER', { id, disabled: verb === 'disable' });
    if (verb === 'delete' && id) await send('DELETE_USER', { id });
    if (verb === 'organization')
      await send('UPDATE_ORGANIZATION', { id: username, name: username });
    if (verb === 'import') {
      await warmCli(['import', 'users', '-'], {
        env: { DATABASE_URL },
        input: `id,username\ni${step},${username}\n`,
      });
    }
    if (verb === 'import' || verb === 'backfill') await operate(other, 'copy', 'backfill');
    if (verb === 'replay') await operate(other, 'copy', 'backfill?leavers=true');
    if (verb === 'release') await release();
    if (verb === 'heal') target.poison.clear();
    if (verb === 'pause') await operate(other, 'copy', 'pause');
    if (verb === 'erase') {
      await noteLeavers();
      const deletes = await other.list('/events?type=DELETE_USER');
      if (deletes.length === 0) continue;
      const { status } = await post(
        other,
        `/users/${deletes[pick % deletes.length].subjectId}/erase`,
      );
      // It is refused while a delivery is open, or once the person is back.
      expect([200, 409]).toContain(status);
    }
    if (verb === 'skip') {
      // The operator does by hand what the handler cannot.
      const open = await atRest();
      for (const { id: stuck, status, event } of open) {
        const isPoisoned = event.source !== 'backfill' && target.poison.has(event.payload.step);
        if (status !== 'failed' || !isPoisoned) continue;
        target.apply(event);
        skipped.add(event.sequence);
        await post(other, `/deliveries/${stuck}/skip`);
        // Another delivery, such as a replay, may keep the revocation open.
        const hasOthers = open.some(
          (one) =>
            one.id !== stuck && one.event.subjectId === event.subjectId && isRemoval(one.event),
        );
        if (!isLeaver(event) || hasOthers) continue;
        const since = await other.list(`/leavers?since=${event.receivedAt}`);
        const entry = since.findLast(({ userId }) => userId === event.subjectId);
        expect(entry.revocations).toMatchObject([{ status: 'skipped' }]);
      }
    }
    if (verb === 'inspect') {
      const open = await atRest();
      expect(open.filter((one) => one.status === 'pending' && !hasReasonToWait(one, open))).toEqual(
        [],
      );
      await eventually(() => expectAgreement(other));
    }
    if (verb === 'restore') {
      await Promise.all([other.stop(), main.kill('SIGTERM')]);
      await restore(other, await backUp(other));
      [other, main] = [await startOther(), await startService(env)];
      await command(other, 'restore --done');
      endOfBackup = (await other.api('/events/position')).body.sequence;
    }
    if (verb === 'redeploy' || verb === 'kill') await other.stop();
    if (verb === 'kill') {
      await main.kill('SIGKILL');
      await expireLeases(DATABASE_URL);
      await sql(DATABASE_URL, 'UPDATE oneaccess_subscriptions SET expires_at = 0');
      // Someone leaves while no replica has the handler.
      other = await startOther();
      if (id) await other.send('DELETE_USER', { id });
      main = await startService(env);
    }
    if (verb === 'redeploy') other = await startOther(OTHER_CODE[pick % OTHER_CODE.length]);
  }

  target.poison.clear();
  await operate(other, 'copy', 'resume');
  await release();
  await eventually(async () => {
    await post(other, '/deliveries/retry');
    const { pending, failed, held, backfill } = await statusOf(other, 'copy');
    expect([pending, failed, held, backfill?.running ?? false]).toEqual([0, 0, 0, false]);
  });
  expect(target.faults).toEqual([]);
  const active = await other.list('/users?disabled=false');
  expect(Object.fromEntries(target.accounts)).toEqual(
    Object.fromEntries(active.map((user) => [user.username, user])),
  );

  await noteLeavers();
  const events = [...leaverEvents.values()];
  const all = await other.list('/events');
  const wasBack = (id: string, since: number) =>
    all.some(
      (one) => one.subjectId === id && one.sequence > since && one.record?.disabled === false,
    );
  const entries = (await other.list('/leavers')).reverse();
  expect(entries.map(({ userId }) => userId)).toEqual(events.map(({ subjectId }) => subjectId));
  for (const [index, { id, subjectId, sequence }] of events.entries()) {
    const own = target.calls.filter(({ event }) => event.id === id);
    const wasReplayed = target.calls.some(
      ({ event, succeeded }) =>
        succeeded &&
        event.source === 'backfill' &&
        event.subjectId === subjectId &&
        isLeaver(event),
    );
    const possible = [
      (own.some(({ succeeded }) => succeeded) || wasReplayed) && 'done',
      skipped.has(sequence) ? 'skipped' : wasBack(subjectId, sequence) && 'returned',
      sequence <= endOfBackup && 'skipped',
    ];
    expect(entries[index].revocations).toHaveLength(1);
    expect(possible).toContain(entries[index].revocations[0].status);
  }
  await Promise.all([other.stop(), main.kill('SIGKILL')]);
}

it(
  'keeps the order, the copy, the ledger and the limit, whatever happens to the handler',
  async () => {
    const run = fc.tuple(
      fc.array(action, { minLength: 90, maxLength: 90 }),
      fc.infiniteStream(fc.noBias(fc.nat(9))),
      fc.constantFrom(1, 4),
    );
    await fc.assert(
      fc.asyncProperty(fc.noBias(run), (parameters) => play(...parameters)),
      {
        seed: Number(process.env.SEED ?? 20261223),
        numRuns: RUNS,
        endOnFailure: true,
      },
    );
  },
  RUNS * 150_000,
);
