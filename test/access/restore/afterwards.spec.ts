import { command, hire, ledger, post } from '../leavers/support.js';
import { backUp, restore } from '../../support/backup.js';
import { drained, failed, operate, statusOf } from '../../support/deliveries.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { eventually } from '../../support/wait.js';

/** A receiver whose handler `accounts` keeps the ids of the open accounts. */
async function start(options = {}) {
  const target = { accounts: new Set<string>(), events: [] as any[], isDown: false };
  const handle = (event) => {
    if (target.isDown) throw new Error('The target is down');
    target.events.push(event);
    target.accounts[event.record?.disabled === false ? 'add' : 'delete'](event.subjectId);
  };
  const all = { handlers: [{ name: 'accounts', on: '*', handle }], ...options } as any;
  let receiver = await startReceiver(all);
  async function goBackTo(backup: string, changes = {}) {
    await receiver.stop();
    await restore(receiver, backup);
    receiver = await startReceiver({ ...all, ...changes, databaseUrl: receiver.databaseUrl });
    return receiver;
  }
  return { before: receiver, target, goBackTo };
}

async function resume(receiver: Receiver) {
  await operate(receiver, 'accounts', 'resume');
  await drained(receiver);
}

const positionOf = async ({ api }: Receiver) => (await api('/events/position')).body.sequence;

describe('the feed', () => {
  it('answers 410 to a position that was lost, also after a second restore of the same backup', async () => {
    const { before, goBackTo } = await start();
    await hire(before, 'li');
    const [backup, kept] = [await backUp(before), await positionOf(before)];
    await hire(before, 'a', 'b');
    const { nextCursor } = (await before.api('/events?limit=2')).body;
    const lost = [`after=${await positionOf(before)}`, `cursor=${nextCursor}`];

    for (let restores = 0; restores < 2; restores += 1) {
      const after = await goBackTo(backup);
      const expectGone = async () => {
        for (const query of lost) expect((await after.api(`/events?${query}`)).status).toBe(410);
      };
      await expectGone();
      expect(await positionOf(after)).toBe(kept);
      await after.accept('DELETE_USER', { id: 'li' });
      await hire(after, 'c', 'd');
      await expectGone();
      const events = await after.list(`/events?after=${kept}`, 1);
      expect(events.map(({ subjectId }) => subjectId)).toEqual(['li', 'c', 'd']);
      lost.push(...events.map(({ sequence }) => `after=${sequence}`));
    }
  });

  it('answers 410 to a position past its end', async () => {
    const receiver = await startReceiver();
    expect((await receiver.api('/events?after=0')).status).toBe(200);
    await hire(receiver, 'li');
    expect((await receiver.api('/events?after=1')).status).toBe(200);
    expect(await receiver.api('/events?after=999999')).toMatchObject({
      status: 410,
      body: { message: expect.stringContaining('has not reached') },
    });
  });

  it('uses no sequence again when the backup had no event', async () => {
    const { before, goBackTo } = await start();
    const backup = await backUp(before);
    await hire(before, 'lost');
    const after = await goBackTo(backup);
    await hire(after, 'li');
    expect((await after.api('/events?after=1')).status).toBe(410);
    expect(await after.list('/events?after=0')).toHaveLength(1);
  });

  it('is pruned across the lost stretch, which stays lost', async () => {
    const { before, goBackTo } = await start();
    await hire(before, 'a');
    await drained(before);
    const after = await goBackTo(await backUp(before), { retention: '1s', timestampTolerance: 0 });
    await hire(after, 'b');
    const position = await positionOf(after);
    await eventually(async () => expect(await after.list('/events?order=desc')).toEqual([]));
    expect(await positionOf(after)).toBe(position);
    expect((await after.api(`/events?after=${position}`)).status).toBe(200);
    expect((await after.api('/events?after=2')).status).toBe(410);
  });
});

describe('a handler', () => {
  it('with open deliveries starts paused, and gives no access to someone who has left since', async () => {
    const { before, target, goBackTo } = await start({ retrySchedule: '1ms' });
    target.isDown = true;
    await hire(before, 'leaver', 'stays');
    await failed(before, 2);
    const backup = await backUp(before);
    target.isDown = false;
    await post(before, '/deliveries/retry');
    await before.accept('DELETE_USER', { id: 'leaver' });
    await drained(before);
    const seen = target.events.splice(0);

    const after = await goBackTo(backup);
    expect(await statusOf(after, 'accounts')).toMatchObject({
      paused: true,
      pausedReason: expect.stringContaining('backup'),
    });
    await post(after, '/deliveries/retry');
    await after.accept('DELETE_USER', { id: 'leaver' });
    expect(target.events).toEqual([]);
    await resume(after);
    // What comes again has its old id, and what is new has one that the target has never seen.
    const isSeen = ({ id }) => seen.some((event) => event.id === id);
    expect(
      target.events.map((one) => `${one.type} ${one.subjectId} ${isSeen(one)}`).sort(),
    ).toEqual(['DELETE_USER leaver false', 'UPDATE_USER stays true']);
  });

  it("with none goes on at once, without waiting for the backup's lease", async () => {
    const { before, target, goBackTo } = await start();
    await hire(before, 'a');
    await drained(before);
    const after = await goBackTo(await backUp(before));
    await hire(after, 'b');
    await eventually(() => expect([...target.accounts]).toEqual(['a', 'b']), 10_000);
  });

  it("is not given a lost delivery's number again, and is paused by one restore only once", async () => {
    const { before, goBackTo } = await start();
    await operate(before, 'accounts', 'pause');
    await hire(before, 'a');
    const backup = await backUp(before);
    await hire(before, 'lost');
    const [, lost] = await before.list('/deliveries');
    const after = await goBackTo(backup);
    await hire(after, 'b');
    expect((await post(after, `/deliveries/${lost.id}/skip`)).status).toBe(404);
    const [, next] = await after.list('/deliveries', 1);
    expect((await post(after, `/deliveries/${next.id}/skip`)).status).toBe(200);

    await operate(after, 'accounts', 'pause');
    const replica = await startReceiver({ databaseUrl: after.databaseUrl });
    expect((await statusOf(replica, 'accounts')).pausedReason).toBe('An operator paused it');
  });

  it('in the middle of a backfill and a replay waits, and is then shown people as they are now', async () => {
    const { before, target, goBackTo } = await start();
    await hire(before, 'stays', 'leaves', 'returns');
    await before.accept('UPDATE_USER', { id: 'returns', disabled: true });
    await drained(before);
    await operate(before, 'accounts', 'pause');
    await operate(before, 'accounts', 'backfill');
    await operate(before, 'accounts', 'backfill?leavers=true');

    const after = await goBackTo(await backUp(before));
    expect((await statusOf(after, 'accounts')).pausedReason).toContain('backup');
    await after.accept('DELETE_USER', { id: 'leaves' });
    await after.accept('UPDATE_USER', { id: 'returns', disabled: false });
    target.events.length = 0;
    await resume(after);
    await eventually(async () =>
      expect(await statusOf(after, 'accounts')).toMatchObject({
        backfill: { running: false },
        replay: { running: false, leftOut: { active: 1 } },
      }),
    );
    const backfilled = target.events.filter(({ source }) => source === 'backfill');
    expect(backfilled.map(({ subjectId }) => subjectId).sort()).toEqual(['returns', 'stays']);
    expect([...target.accounts].sort()).toEqual(['returns', 'stays']);
  });
});

it('a mass removal is held again, and those who were created anew can have their ids back', async () => {
  const { before, target, goBackTo } = await start({ leaverLimit: '1/1h' });
  await hire(before, 'first', 'mistaken', 'gone');
  for (const id of ['first', 'mistaken', 'gone']) await before.accept('DELETE_USER', { id });
  await eventually(async () => expect(await before.list('/deliveries')).toHaveLength(2));
  const backup = await backUp(before);
  expect(await before.accept('CREATE_USER', { username: 'mistaken' })).toBe('mistaken');
  await post(before, '/mass-removal/release');
  await drained(before);

  const after = await goBackTo(backup);
  const sync = () => after.send('UPDATE_USER', { id: 'mistaken', username: 'mistaken' });
  expect((await sync()).code).toBe('404');
  await after.accept('CREATE_USER', { username: 'mistaken' });
  expect((await sync()).code).toBe('200');
  await command(after, 'restore --done');
  await post(after, '/mass-removal/release');
  await resume(after);
  expect([...target.accounts]).toEqual(['mistaken']);
  expect(await ledger(after)).toEqual([
    'first: accounts done',
    'mistaken: accounts returned',
    'gone: accounts done',
  ]);
});

it("a newcomer's refusal stays open while the last holder of the username is active", async () => {
  const { before, goBackTo } = await start();
  const first = await before.accept('CREATE_USER', { username: 'li' });
  const backup = await backUp(before);
  await before.accept('DELETE_USER', { id: first });
  const second = await before.accept('CREATE_USER', { username: 'li' });

  const { send, accept, list } = await goBackTo(backup);
  expect((await send('UPDATE_USER', { id: second, username: 'li' })).code).toBe('400');
  await accept('DELETE_USER', { id: second });
  expect(await list('/refusals')).toMatchObject([{ resolvedAt: null }]);
  await accept('DELETE_USER', { id: first });
  expect(await list('/refusals')).toMatchObject([{ resolvedAt: expect.any(String) }]);
});

it('someone who was erased since the backup can be erased again', async () => {
  const { before, goBackTo } = await start();
  await operate(before, 'accounts', 'pause');
  const id = await before.accept('CREATE_USER', { username: 'forget.me' });
  const after = await goBackTo(await backUp(before));
  await after.accept('DELETE_USER', { id });
  await resume(after);
  expect((await command(after, `erase ${id}`)).status).toBe(0);
  expect(JSON.stringify([await after.list('/events'), await ledger(after)])).not.toContain(
    'forget',
  );
});
