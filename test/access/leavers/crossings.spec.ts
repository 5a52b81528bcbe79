// Where the features of the queue meet: the brake, backfills, replays, skips, erasure and restores.
import { backUp, restore } from '../../support/backup.js';
import { drained, failed, operate, settled, statusOf } from '../../support/deliveries.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';
import { command, concernOf, hire, ledger, post, remove } from './support.js';

const REPLAY = 'backfill?leavers=true';

/** A receiver with the handler `crm`. Its target notes each call that succeeds, and can be down. */
async function start({ on = 'USER_DEACTIVATED', ...options }: any = {}) {
  const target = { calls: [] as string[], isDown: false };
  const handle = ({ subjectId, record }) => {
    if (target.isDown) throw new Error('The target is down');
    target.calls.push(`${record?.disabled === false ? 'open' : 'close'} ${subjectId}`);
  };
  const all = { handlers: [{ name: 'crm', on, handle }], retrySchedule: '1ms', ...options };
  const receiver = await startReceiver(all);
  const again = (changes = {}) =>
    startReceiver({ ...all, databaseUrl: receiver.databaseUrl, ...changes });
  async function goBackTo(backup: string) {
    await receiver.stop();
    await restore(receiver, backup);
    target.calls.length = 0;
    return again();
  }
  return { receiver, target, again, goBackTo };
}

const skip = (receiver: Receiver, { id }) => post(receiver, `/deliveries/${id}/skip`);

const disable = async ({ accept }: Receiver, ...ids: string[]) => {
  for (const id of ids) await accept('UPDATE_USER', { id, disabled: true });
};

describe('a replay', () => {
  it.each(['waits', 'has failed'])('that %s keeps its leaver from being erased', async (state) => {
    const { receiver, target } = await start();
    await hire(receiver, 'li');
    await remove(receiver, 'li');
    await drained(receiver);
    if (state === 'waits') await operate(receiver, 'crm', 'pause');
    else target.isDown = true;
    await operate(receiver, 'crm', REPLAY);
    if (state === 'has failed') await failed(receiver);
    expect(await command(receiver, 'erase li')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('"crm" has an open delivery'),
    });

    target.isDown = false;
    await operate(receiver, 'crm', 'resume');
    await post(receiver, '/deliveries/retry');
    await drained(receiver);
    expect(target.calls).toEqual(['close li', 'close li']);
    expect((await command(receiver, 'erase li')).status).toBe(0);
  });

  it.each([
    ['the replay', 1, 'failed'],
    ['the first delivery', 0, 'pending'],
  ])('and its failed delivery keep the revocation open when %s is skipped', async (_, n, left) => {
    const { receiver, target } = await start();
    target.isDown = true;
    await remove(receiver, 'li');
    await failed(receiver);
    await operate(receiver, 'crm', 'pause');
    await operate(receiver, 'crm', REPLAY);
    const deliveries = await receiver.list('/deliveries');
    await skip(receiver, deliveries[n]);
    expect(await ledger(receiver, '?open=true')).toEqual([`li: crm ${left}`]);
    await skip(receiver, deliveries[1 - n]);
    expect(await ledger(receiver, '?open=false')).toEqual(['li: crm skipped']);
  });

  it('that fails opens a revocation that was done, which ends with its first time', async () => {
    const { receiver, target } = await start();
    await remove(receiver, 'li');
    await drained(receiver);
    const before = await receiver.list('/leavers');
    target.isDown = true;
    await operate(receiver, 'crm', REPLAY);
    const [replay] = await failed(receiver);
    expect(await receiver.list('/leavers?open=true')).toMatchObject([
      { revocations: [{ status: 'failed', at: null }] },
    ]);
    await skip(receiver, replay);
    expect(await receiver.list('/leavers')).toEqual(before);
  });

  it('is still listed, and then left out, if its entry is pruned while it waits', async () => {
    const { receiver: first, target, again } = await start();
    await remove(first, 'li');
    await drained(first);
    await operate(first, 'crm', 'pause');
    await operate(first, 'crm', REPLAY);
    await first.stop();
    const receiver = await again({ leaverRetention: '1ms' });
    await eventually(async () => expect(await ledger(receiver)).toEqual([]));
    expect(await receiver.list('/deliveries')).toMatchObject([{ event: { subjectId: 'li' } }]);
    await operate(receiver, 'crm', 'resume');
    await drained(receiver);
    expect(target.calls).toEqual(['close li']);
  });

  it.each([
    ['u1', 'U1'],
    ['Éva', 'éVA'],
    ['0417', '417'],
    ['u1', 'ｕ１'],
    ['ｕ１', 'u1'],
  ])('leaves out %s while %s is active', async (username, lookAlike) => {
    const { receiver, target } = await start();
    await receiver.accept('UPDATE_USER', { id: 'leaver', username });
    await hire(receiver, lookAlike, 'u', 'u10', '张伟');
    await remove(receiver, 'leaver', 'u');
    await drained(receiver);
    await operate(receiver, 'crm', REPLAY);
    await drained(receiver);
    expect(target.calls).toEqual(['close leaver', 'close u', 'close u']);
    expect((await statusOf(receiver, 'crm')).replay.leftOut).toEqual({ usernameTaken: 1 });
  });

  it("spares a username's new holder who was held before the handler came", async () => {
    const { receiver: first, again } = await start({ leaverLimit: '1/1h', handlers: [] });
    for (const id of ['former', 'holder']) {
      await first.accept('UPDATE_USER', { id, username: 'li' });
      await remove(first, id);
    }
    await first.stop();
    const seen: unknown[] = [];
    const receiver = await again({
      handlers: [{ name: 'late', on: 'USER_DEACTIVATED', handle: (event) => seen.push(event) }],
    });
    await operate(receiver, 'late', REPLAY);
    await drained(receiver);
    expect([seen, (await statusOf(receiver, 'late')).replay.leftOut]).toEqual([[], { held: 2 }]);
  });
});

describe('a backfill', () => {
  it.each([['*'], [['CREATE_USER', 'USER_MOVED']]])(
    'waits with a held person whose update has failed (on: %j)',
    async (on) => {
      const { receiver, target } = await start({ on, leaverLimit: '1/1h' });
      await hire(receiver, 'first', 'li');
      await remove(receiver, 'first');
      await drained(receiver);
      target.isDown = true;
      await receiver.accept('UPDATE_USER', { id: 'li', organizationId: 'sales' });
      await failed(receiver);
      await disable(receiver, 'li');
      target.isDown = false;
      target.calls.length = 0;
      await operate(receiver, 'crm', 'backfill');
      await eventually(async () =>
        expect((await settled(receiver)).at(-1).event.source).toBe('backfill'),
      );
      expect(target.calls).toEqual([]);

      await post(receiver, '/deliveries/retry');
      await eventually(() => expect(target.calls).toEqual(['open li']));
      await post(receiver, '/mass-removal/release');
      await drained(receiver);
      expect([...new Set(target.calls.slice(1))]).toEqual(['close li']);
    },
  );

  it('brings a held person who is back once they are released', async () => {
    const { receiver, target } = await start({ on: 'CREATE_USER', leaverLimit: '1/1h' });
    await hire(receiver, 'first', 'li');
    await disable(receiver, 'first', 'li');
    await operate(receiver, 'crm', 'backfill');
    await eventually(async () =>
      expect(await statusOf(receiver, 'crm')).toMatchObject({ pending: 0, held: 1 }),
    );
    await receiver.accept('UPDATE_USER', { id: 'li', disabled: false });
    await post(receiver, '/mass-removal/release');
    await drained(receiver);
    expect(target.calls).toEqual(['close first', 'open li']);
  });

  it.each([
    ['USER', 'backfill', 'DELETE'],
    ['ORGANIZATION', 'backfill', 'DELETE'],
    ['USER', REPLAY, 'UPDATE'],
  ])('is listed as it is counted: a failed %s in %s, after %s', async (kind, action, verb) => {
    const on = action === REPLAY ? 'USER_DEACTIVATED' : `CREATE_${kind}`;
    const { receiver, target } = await start({ on });
    const record = { id: 'a', username: 'a', name: 'A', disabled: action === REPLAY };
    await receiver.accept(`UPDATE_${kind}`, record);
    await drained(receiver);
    target.isDown = true;
    await operate(receiver, 'crm', action);
    await failed(receiver);
    await receiver.accept(`${verb}_${kind}`, { id: 'a', disabled: false });
    expect(await concernOf(receiver, 'delivery-failed')).toMatchObject({ count: 1 });
    expect(await receiver.list('/deliveries?status=failed')).toMatchObject([
      { lastError: 'The target is down', event: { subjectId: 'a', source: 'backfill' } },
    ]);

    // The target is still down, so only a delivery that is left out can end.
    await post(receiver, '/deliveries/retry');
    await eventually(async () =>
      expect(await statusOf(receiver, 'crm')).toMatchObject({ pending: 0, failed: 0 }),
    );
  });
});

describe('a release', () => {
  it.each(['USER_DEACTIVATED', 'DELETE_USER'])(
    'drops the unsent deliveries of those who passed the brake and are back (on: %s)',
    async (on) => {
      const { receiver, target } = await start({ on, leaverLimit: '3/1h' });
      const ids = range(8).map((n) => `u${n}`);
      await hire(receiver, ...ids);
      await operate(receiver, 'crm', 'pause');
      await disable(receiver, 'u0');
      await remove(receiver, ...ids);
      for (const username of ids) await receiver.accept('CREATE_USER', { username });
      expect((await command(receiver, 'release --dry-run')).stdout).toContain(
        ' 0 will lose access',
      );
      await post(receiver, '/mass-removal/release');
      await operate(receiver, 'crm', 'resume');
      await drained(receiver);
      expect(target.calls).toEqual([]);
      expect((await ledger(receiver)).slice(1)).toEqual(
        ids.slice(1).map((id) => `${id}: crm returned`),
      );
    },
  );

  it('does nothing unless it closes as many as the operator was told', async () => {
    const { receiver, target } = await start({ leaverLimit: '1/1h' });
    await hire(receiver, 'first', 'back');
    await remove(receiver, 'first', 'back');
    await receiver.accept('CREATE_USER', { username: 'back' });
    await remove(receiver, ...range(40).map(String));
    expect(await post(receiver, '/mass-removal/release?closing=0')).toMatchObject({
      status: 409,
      body: { message: expect.stringContaining('40') },
    });
    expect((await post(receiver, '/mass-removal/release?closing=all')).status).toBe(400);
    await remove(receiver, 'later');
    await settled(receiver);
    expect(target.calls).toEqual(['close first']);
    expect((await post(receiver, '/mass-removal/release?closing=41')).status).toBe(200);
    await drained(receiver);
    expect(target.calls).toHaveLength(42);
  });

  it('is previewed with a mark on each held leaver whose username is active', async () => {
    const { receiver } = await start({ leaverLimit: '1/1h' });
    await hire(receiver, 'stays', 'first', 'second', 'anew', 'gone');
    await remove(receiver, 'first', 'second');
    await command(receiver, 'reconcile --file - --apply', 'stays\n');
    expect(await receiver.accept('CREATE_USER', { username: 'anew' })).not.toBe('anew');
    const { stdout } = await command(receiver, 'release --dry-run');
    expect(stdout.split('\n').slice(2, 4).sort()).toEqual([
      'anew (anew): disabled; will lose access, although an active user has that username',
      'gone (gone): disabled; will lose access',
    ]);
    const { items } = (await receiver.api('/mass-removal')).body.people;
    expect(items.filter(({ usernameTaken }) => usernameTaken)).toMatchObject([{ userId: 'anew' }]);
  });

  it('closes as many as the Overview, the preview and its result say, and those on its list', async () => {
    const { receiver, target } = await start({ on: '*', leaverLimit: '1/1h' });
    const ids = ['first', 'back', 'skipped', 'twice', 'deleted.later', 'gone'];
    await hire(receiver, ...ids);
    await remove(receiver, 'first', 'back', 'skipped', 'twice', 'gone');
    await disable(receiver, 'deleted.later');
    for (const delivery of await receiver.list('/deliveries?status=held')) {
      if (/skipped|later/.test(delivery.event.subjectId)) await skip(receiver, delivery);
    }
    for (const username of ['back', 'twice']) await receiver.accept('CREATE_USER', { username });
    await remove(receiver, 'twice', 'deleted.later');
    await settled(receiver);
    target.calls.length = 0;

    const closing = ['gone', 'deleted.later', 'twice'];
    expect(await concernOf(receiver, 'mass-removal')).toMatchObject({ count: 3 });
    const { stdout } = await command(receiver, 'release --dry-run');
    expect(stdout).toContain(' 3 will lose access');
    expect(stdout.match(/^\S+(?=.*; will lose access$)/gm)).toEqual(closing);
    const { people } = (await receiver.api('/mass-removal?closing=true')).body;
    expect(people.items.map(({ userId }) => userId)).toEqual(closing);
    expect((await post(receiver, '/mass-removal/release')).body).toMatchObject({ closing: 3 });
    await drained(receiver);
    expect(new Set(target.calls.filter((call) => call.startsWith('close')))).toEqual(
      new Set(closing.map((id) => `close ${id}`)),
    );
  });
});

describe('after a restore', () => {
  const reconcile = async (receiver: Receiver, ...usernames: string[]) => {
    const list = ['username', ...usernames].join('\n');
    await command(receiver, 'reconcile --file - --apply', list);
    expect((await command(receiver, 'reconcile --file -', list)).status).toBe(0);
  };
  const refusal = (step: string) => ({
    status: 409,
    body: { message: expect.stringContaining(step) },
  });

  it.each(['USER_DEACTIVATED', '*'])(
    "a leaver's delivery from the backup is judged as a replay is (on: %s)",
    async (on) => {
      const { receiver: before, target, goBackTo } = await start({ on });
      await hire(before, 'enabled', 'li', 'gone');
      await drained(before);
      target.isDown = true;
      await disable(before, 'enabled', 'li');
      await remove(before, 'li', 'gone');
      await failed(before, 3);
      await settled(before);
      const after = await goBackTo(await backUp(before));

      target.isDown = false;
      await after.accept('UPDATE_USER', { id: 'enabled', disabled: false });
      await after.accept('UPDATE_USER', { id: 'newcomer', username: 'li' });
      await reconcile(after, 'enabled', 'li');
      await operate(after, 'crm', 'resume');
      await post(after, '/deliveries/retry');
      await drained(after);
      expect(target.calls.filter((call) => call.startsWith('close'))).toEqual(['close gone']);
      expect(await ledger(after)).toEqual([
        'enabled: crm returned',
        'li: crm skipped',
        'gone: crm done',
      ]);
    },
  );

  it('a release is refused until the steps are done, and names the next', async () => {
    const { receiver: before, target, goBackTo } = await start({ leaverLimit: '1/1h' });
    await hire(before, 'first', 'li');
    await disable(before, 'first', 'li');
    await settled(before);
    const after = await goBackTo(await backUp(before));
    expect(await post(after, '/mass-removal/release')).toMatchObject(refusal('full sync'));
    expect(await command(after, 'release')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('full sync'),
    });
    expect((await command(after, 'release --dry-run')).status).toBe(0);

    await after.accept('UPDATE_USER', { id: 'li', disabled: false });
    await reconcile(after, 'li');
    expect(await post(after, '/mass-removal/release')).toMatchObject(refusal('resume'));
    await operate(after, 'crm', 'resume');
    expect((await post(after, '/mass-removal/release')).status).toBe(200);
    await drained(after);
    expect(target.calls).toEqual([]);
  });

  it('so are a backfill and a replay, unless an operator says that the steps are done', async () => {
    const { receiver: before, target, goBackTo } = await start({ on: '*' });
    await hire(before, 'li');
    await drained(before);
    const after = await goBackTo(await backUp(before));
    await operate(after, 'crm', 'resume');
    for (const action of ['backfill', REPLAY])
      expect(await operate(after, 'crm', action)).toMatchObject(
        refusal('until no difference is left'),
      );
    expect((await command(after, 'backfill crm')).status).toBe(1);
    expect(await statusOf(after, 'crm')).toMatchObject({ backfill: null, replay: null });

    await command(after, 'restore --done');
    await operate(after, 'crm', 'backfill');
    await eventually(() => expect(target.calls).toEqual(['open li']));
  });

  it('the steps end with a backfill, which opens what a mistake has closed since the backup', async () => {
    const on = ['USER_ACTIVATED', 'USER_DEACTIVATED'];
    const { receiver: before, target, goBackTo } = await start({ on });
    await hire(before, 'li');
    await drained(before);
    const backup = await backUp(before);
    await disable(before, 'li');
    await drained(before);
    const after = await goBackTo(backup);
    const { restore, advice } = await concernOf(after, 'restored');
    expect([restore.steps.at(-1), advice]).toEqual(['backfill', expect.stringMatching('backfill')]);
    await reconcile(after, 'li');
    await operate(after, 'crm', 'backfill');
    await eventually(() => expect(target.calls).toEqual(['open li']));
  });
});
