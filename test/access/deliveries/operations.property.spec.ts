// An operator does anything at any time, and goes back to backups that have lost something. The
// system behind the handler keeps its accounts by id. queue.property.system.ts has one that goes by username.
import fc from 'fast-check';
import { command, post } from '../leavers/support.js';
import { expectAgreement, isRemoval } from '../../support/agreement.js';
import { backUp, restore } from '../../support/backup.js';
import { sql } from '../../support/database.js';
import { operate, settled, statusOf } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually } from '../../support/wait.js';

const RUNS = Number(process.env.RUNS ?? 2);

const WEIGHTS = {
  create: 10,
  move: 3,
  disable: 6,
  enable: 4,
  delete: 6,
  backfill: 3,
  replay: 3,
  skip: 3,
  retry: 3,
  erase: 2,
  pause: 1,
  resume: 2,
  break: 2,
  heal: 2,
  release: 2,
  backup: 2,
  restore: 2,
};

const action = fc.record({
  verb: fc.oneof(
    ...Object.entries(WEIGHTS).map(([verb, weight]) => ({ arbitrary: fc.constant(verb), weight })),
  ),
  pick: fc.nat(99),
});

async function play(actions: { verb: string; pick: number }[]) {
  const accounts = new Set<string>();
  const faults: unknown[] = [];
  /** Every id that was given out, and those whose accounts the manual leaves to a person. */
  const [ids, leftToPerson] = [new Set<string>(), new Set<string>()];
  let [isDown, isPaused, endOfBackup] = [false, false, 0];
  let backup: { file: string; position: number } | undefined;

  async function handle(event, { directory }) {
    if (isDown) throw new Error('The system is down');
    const { source, sequence, subjectId: id, record } = event;
    const opens = record?.disabled === false;
    if (source === 'backfill' || sequence <= endOfBackup) {
      const isActive = (await directory.getUser(id))?.disabled === false;
      if (isRemoval(event) && isActive) faults.push(['closes someone who works here', event]);
      if (opens && !isActive) faults.push(["opens a leaver's account", event]);
    }
    const isHeld = ({ revocations }) => revocations[0]?.status === 'held';
    if (
      source === 'backfill' &&
      !opens &&
      (await receiver.list(`/leavers?userId=${id}`)).some(isHeld)
    )
      faults.push(['closes someone who is held', event]);
    accounts[opens ? 'add' : 'delete'](id);
  }
  const options: any = {
    handlers: [{ name: 'crm', on: '*', handle }],
    retrySchedule: '1ms',
    leaverLimit: '2/1h',
  };
  let receiver = await startReceiver(options);

  async function atRest() {
    if (isPaused) return;
    // A backfill that has yet to queue its users has no delivery to wait for.
    const unqueued = 'SELECT 1 FROM oneaccess_runs WHERE position IS NOT NULL';
    await eventually(async () => expect(await sql(receiver.databaseUrl, unqueued)).toEqual([]));
    await settled(receiver);
  }

  async function release() {
    const { status, body } = await receiver.api('/mass-removal');
    if (status === 404) return;
    const released = await post(receiver, `/mass-removal/release?closing=${body.closing}`);
    expect(released.status).toBe(200);
  }

  async function goBack({ file, position }) {
    const inOneAccess = await receiver.list('/users');
    for (const { event } of await receiver.list('/deliveries')) {
      if (event.source === 'backfill' || event.sequence > position)
        leftToPerson.add(event.subjectId);
    }
    await receiver.stop();
    await restore(receiver, file);
    endOfBackup = position;
    receiver = await startReceiver({ ...options, databaseUrl: receiver.databaseUrl });
    expect((await operate(receiver, 'crm', 'backfill')).status).toBe(409);
    expect([404, 409]).toContain((await post(receiver, '/mass-removal/release')).status);

    for (const id of ids) {
      if (!inOneAccess.some((user) => user.id === id)) await receiver.send('DELETE_USER', { id });
    }
    for (const { id, username, disabled } of inOneAccess) {
      if ((await receiver.send('UPDATE_USER', { id, username, disabled })).code === '200') continue;
      ids.add(await receiver.accept('CREATE_USER', { username, disabled }));
      leftToPerson.add(id);
    }
    await operate(receiver, 'crm', 'resume');
    isPaused = false;
    await command(receiver, 'restore --done');
    await operate(receiver, 'crm', 'backfill');
  }

  for (const { verb, pick } of actions) {
    const one = <T>(items: T[]) => items[pick % items.length];
    const id = one(await receiver.list('/users'))?.id;
    if (verb === 'create')
      ids.add(await receiver.accept('CREATE_USER', { username: one([...'abcde']) }));
    if (verb === 'move' && id)
      await receiver.accept('UPDATE_USER', { id, organizationId: `${pick}` });
    if (/able$/.test(verb) && id)
      await receiver.accept('UPDATE_USER', { id, disabled: verb === 'disable' });
    if (verb === 'delete' && id) await receiver.accept('DELETE_USER', { id });
    if (verb === 'backfill') await operate(receiver, 'crm', 'backfill');
    if (verb === 'replay') await operate(receiver, 'crm', 'backfill?leavers=true');
    if (verb === 'retry') await post(receiver, '/deliveries/retry');
    if (verb === 'release') await release();
    if (verb === 'break' || verb === 'heal') isDown = verb === 'break';
    if (verb === 'pause' || verb === 'resume') {
      await operate(receiver, 'crm', verb);
      isPaused = verb === 'pause';
    }
    const open = verb === 'skip' || verb === 'erase' ? await receiver.list('/deliveries') : [];
    if (verb === 'skip' && open.length > 0) {
      leftToPerson.add(one(open).event.subjectId);
      await post(receiver, `/deliveries/${one(open).id}/skip`);
    }
    const deleted = verb === 'erase' && one(await receiver.list('/events?type=DELETE_USER'));
    if (deleted && !(await receiver.user(deleted.subjectId)).id) {
      const isOwed = open.some(
        ({ event }) =>
          event.subjectId === deleted.subjectId &&
          (event.source !== 'backfill' || isRemoval(event)),
      );
      const { status } = await post(receiver, `/users/${deleted.subjectId}/erase`);
      expect(status).toBe(isOwed ? 409 : 200);
    }
    if (verb === 'backup') {
      const position = (await receiver.api('/events/position')).body.sequence;
      backup = { file: await backUp(receiver), position };
    }
    if (verb === 'restore' && backup) await goBack(backup);
    await atRest();
    await expectAgreement(receiver);
  }

  isDown = false;
  await operate(receiver, 'crm', 'resume');
  await release();
  await eventually(async () => {
    await post(receiver, '/deliveries/retry');
    const { pending, failed, held, backfill } = await statusOf(receiver, 'crm');
    expect([pending, failed, held, backfill?.running ?? false]).toEqual([0, 0, 0, false]);
  });
  await expectAgreement(receiver);
  expect(faults).toEqual([]);
  const ours = (all: string[]) => all.filter((id) => !leftToPerson.has(id)).sort();
  const active = (await receiver.list('/users?disabled=false')).map(({ id }) => id);
  expect(ours([...accounts])).toEqual(ours(active));
  await receiver.stop();
}

it(
  'keeps the ledger, the list and the counts in agreement, and closes nobody who is here or held',
  async () => {
    const actions = fc.noBias(fc.array(action, { minLength: 70, maxLength: 70 }));
    await fc.assert(fc.asyncProperty(actions, play), {
      seed: Number(process.env.SEED ?? 20261225),
      numRuns: RUNS,
      endOnFailure: true,
    });
  },
  RUNS * 60_000,
);
