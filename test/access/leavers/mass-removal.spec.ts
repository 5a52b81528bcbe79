import { jest } from '@jest/globals';
import { MassRemovalReader } from '../../../src/access/leavers/mass-removal.reader.js';
import { afterTest } from '../../support/cleanup.js';
import { drained, operate, settled, statusOf } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';
import { command, ledger, post, remove } from './support.js';

/** Users u0, u1 and so on in the organization `sales`, with a handler that keeps their accounts. */
async function start(users: number, leaverLimit: string, options = {}) {
  const [accounts, closed] = [new Map<string, any>(), [] as string[]];
  const handle = ({ subjectId, record, transitions }) => {
    if (!transitions.includes('USER_DEACTIVATED')) return accounts.set(subjectId, record);
    closed.push(subjectId);
    return accounts.delete(subjectId);
  };
  const handlers: any = [{ name: 'accounts', on: ['USER_ACTIVATED', 'USER_DEACTIVATED'], handle }];
  const all = { handlers, leaverLimit, ...options };
  const receiver = await startReceiver(all);
  await receiver.accept('UPDATE_ORGANIZATION', { id: 'sales', name: 'Sales' });
  await Promise.all(
    range(users).map((n) =>
      receiver.accept('UPDATE_USER', {
        id: `u${n}`,
        username: `u${n}`,
        organizationId: 'sales',
        role: 'admin',
      }),
    ),
  );
  await drained(receiver);
  const again = (changes = {}) =>
    startReceiver({ ...all, databaseUrl: receiver.databaseUrl, ...changes });
  return { receiver, accounts, closed, again };
}

it('lets through no more than the limit, whatever the connections and replicas, while others go on', async () => {
  const { receiver, accounts, closed, again } = await start(300, '10/1h');
  const replicas = [receiver, await again()];
  expect((await receiver.api('/mass-removal')).status).toBe(404);
  await Promise.all(range(290).map((n) => replicas[n % 2]!.accept('DELETE_USER', { id: `u${n}` })));
  const joiner = await receiver.accept('CREATE_USER', { username: 'joiner' });
  await settled(receiver);
  expect([closed.length, accounts.has(joiner), (await receiver.list('/users')).length]).toEqual([
    10,
    true,
    11,
  ]);
  expect(await statusOf(receiver, 'accounts')).toMatchObject({ pending: 0, failed: 0, held: 280 });
  expect((await receiver.api('/mass-removal?limit=5')).body).toMatchObject({
    passed: 10,
    held: 280,
    returned: 0,
    organizations: [{ id: 'sales', name: 'Sales', held: 280, returned: 0 }],
    people: { items: { length: 5 }, nextCursor: expect.any(String) },
  });

  const [{ id, attempts }] = await receiver.list('/deliveries?status=held');
  expect([attempts, (await post(receiver, `/deliveries/${id}/retry`)).status]).toEqual([0, 409]);
  expect((await post(receiver, '/deliveries/retry')).body).toEqual({ count: 0 });

  expect((await post(replicas[1]!, '/mass-removal/release')).body).toMatchObject({ held: 280 });
  await remove(receiver, 'u290'); // The count starts afresh.
  await drained(receiver);
  expect(new Set(closed).size).toBe(291);
  expect((await post(receiver, '/mass-removal/release')).status).toBe(404);
});

it('after a mistaken removal gives back the ids, spares those who are back, and closes the rest', async () => {
  const { receiver, accounts, closed } = await start(6, '1/1h');
  await remove(receiver, 'u0', 'u1', 'u2');
  for (const id of ['u3', 'u4', 'u5']) await receiver.accept('UPDATE_USER', { id, disabled: true });
  await remove(receiver, 'u5');
  for (const username of ['u0', 'u1', 'u5']) {
    expect(await receiver.accept('CREATE_USER', { username, name: 'Again' })).toBe(username);
  }
  await receiver.accept('UPDATE_USER', { id: 'u3', disabled: false });
  expect(await receiver.user('u1')).toMatchObject({ name: 'Again', organizationId: null });
  expect((await receiver.user('u1')).attributes).toEqual({});
  await settled(receiver);

  const reused = 'created again, and given the old id';
  expect((await command(receiver, 'release --dry-run')).stdout.split('\n').slice(0, 6)).toEqual([
    `u0 Again (u0): ${reused}; got through before the hold began`,
    `u1 Again (u1): ${reused}; keeps access`,
    'u2 (u2): deleted; will lose access',
    'u3 (u3): enabled again; keeps access',
    'u4 (u4): disabled; will lose access',
    `u5 Again (u5): ${reused}; keeps access`,
  ]);
  expect((await receiver.api('/mass-removal?returned=false')).body.people.items).toHaveLength(2);
  expect(closed).toEqual(['u0']);

  expect(JSON.parse((await command(receiver, 'release --json')).stdout)).toMatchObject({
    passed: 1,
    passedAndReturned: 1,
    held: 5,
    returned: 3,
  });
  await drained(receiver);
  expect(closed).toEqual(['u0', 'u2', 'u4']);
  expect([...accounts.keys()].sort().map((id) => accounts.get(id))).toEqual(
    await receiver.list('/users?disabled=false'),
  );
  expect((await ledger(receiver)).map((line) => line.split(' ')[2])).toEqual([
    'done',
    'returned',
    'done',
    'returned',
    'done',
    'returned',
  ]);
  expect(await receiver.accept('CREATE_USER', { username: 'u2' })).not.toBe('u2');
});

it('keeps holding whoever leaves while a release is counting, and lets their callback in', async () => {
  const { receiver, closed } = await start(4, '1/1h');
  await remove(receiver, 'u0', 'u1', 'u2');
  const { countClosing } = MassRemovalReader.prototype;
  const spy = jest.spyOn(MassRemovalReader.prototype, 'countClosing');
  afterTest(() => spy.mockRestore());
  spy.mockImplementation(async function (this: MassRemovalReader, bounds) {
    if (bounds.through) {
      spy.mockRestore();
      await remove(receiver, 'u3');
    }
    return countClosing.call(this, bounds);
  });
  expect((await post(receiver, '/mass-removal/release?closing=2')).body).toMatchObject({
    closing: 2,
  });
  await settled(receiver);
  expect(closed).toEqual(['u0', 'u1', 'u2']);
  expect((await receiver.api('/mass-removal')).body).toMatchObject({ held: 1, closing: 1 });
});

it('closes nobody who was not on the list, although the number is the same', async () => {
  const { receiver, closed } = await start(5, '1/1h');
  await remove(receiver, 'u0', 'u1', 'u2');
  const [release] = /release --through \d+/.exec(
    (await command(receiver, 'release --dry-run')).stdout,
  )!;
  await receiver.accept('CREATE_USER', { username: 'u1' });
  await remove(receiver, 'u3');
  expect((await command(receiver, release)).status).toBe(0);
  await settled(receiver);
  expect(closed).toEqual(['u0', 'u2']);
  expect((await receiver.api('/mass-removal')).body.people.items).toMatchObject([
    { userId: 'u3', closing: true },
  ]);
});

it('names the people, and finds them by name or username, deleted or not', async () => {
  const { receiver } = await start(3, '1/1h');
  await receiver.accept('UPDATE_USER', { id: 'u1', name: '杨英芳', disabled: true });
  await receiver.accept('UPDATE_USER', { id: 'u2', lastName: '杨', firstName: '伟' });
  await remove(receiver, 'u0', 'u2');
  const found = async (q: string) =>
    (await receiver.api(`/mass-removal?q=${encodeURIComponent(q)}`)).body.people.items.map(
      ({ name }) => name,
    );
  expect(await Promise.all(['杨', '杨 伟', 'Ｕ0', 'nobody'].map(found))).toEqual([
    ['杨英芳', '杨伟'],
    ['杨伟'],
    [null],
    [],
  ]);
});

it('is not ended by time, a restart, pruning or turning the setting off', async () => {
  const { receiver, closed, again } = await start(4, '1/1h');
  await remove(receiver, 'u0', 'u1');
  await settled(receiver);
  await receiver.stop();
  const later = await again({
    leaverLimit: 'off',
    leaverRetention: '1ms',
    retention: '1ms',
    timestampTolerance: 0,
  });
  await remove(later, 'u2');
  await eventually(async () => expect(await later.list('/events?order=desc')).toHaveLength(2));
  expect(await ledger(later)).toEqual([
    'u0: accounts done',
    'u1: accounts held',
    'u2: accounts held',
  ]);
  expect(closed).toEqual(['u0']);
});

it('counts only within the time, and neither imports nor the deletes of those who had left', async () => {
  const { receiver, closed, again } = await start(4, '1/1ms');
  for (const id of ['u0', 'u1']) {
    await receiver.accept('UPDATE_USER', { id, disabled: true });
    await drained(receiver);
  }
  await receiver.stop();
  const later = await again({ leaverLimit: '3/h' });
  await command(later, 'import users -', 'id,username,disabled\na,a,true\nb,b,true\n');
  await remove(later, 'u0', 'u1', 'u2');
  await drained(later);
  expect([closed, (await later.api('/mass-removal')).status]).toEqual([['u0', 'u1', 'u2'], 404]);
});

it('lets neither the delete of a held person nor a replay slip past it', async () => {
  const deleted: string[] = [];
  const handlers = [
    { name: 'mailboxes', on: 'DELETE_USER', handle: ({ subjectId }) => deleted.push(subjectId) },
  ];
  const { receiver } = await start(3, '1/1h', { handlers });
  for (const id of ['u0', 'u1', 'u2']) await receiver.accept('UPDATE_USER', { id, disabled: true });
  await remove(receiver, 'u1', 'u2');
  await receiver.accept('CREATE_USER', { username: 'u2' });
  const { body } = await operate(receiver, 'mailboxes', 'backfill?leavers=true');
  expect(body.replay.expectedLeftOut).toEqual({ active: 1, held: 1, notSelected: 1 });
  await settled(receiver);
  expect(deleted).toEqual([]);

  await post(receiver, '/mass-removal/release');
  await drained(receiver);
  expect(new Set(deleted)).toEqual(new Set(['u1']));
});

it('holds the leavers of a reconciliation too, by a command that lacks the setting', async () => {
  const { receiver, closed } = await start(4, '1/1h');
  await remove(receiver, 'u0', 'u1');
  await command(receiver, 'reconcile --file - --apply', 'u3\n');
  await settled(receiver);
  expect([closed, await ledger(receiver, '?open=true')]).toEqual([
    ['u0'],
    ['u1: accounts held', 'u2: accounts held'],
  ]);
});

it.each(['50', '0/1h', '50/1', '/1h', '50/0s'])(
  'refuses to start with the limit %j',
  async (leaverLimit) => {
    await expect(startReceiver({ leaverLimit })).rejects.toThrow('such as 50/1h');
  },
);
