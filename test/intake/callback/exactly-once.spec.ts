import { countRows, dump, lockDatabase, poisonJournal } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { range } from '../../support/wait.js';

// An organization without a code is made anew by every create, so a second effect would show.
const ORGANIZATION = ['CREATE_ORGANIZATION', { name: 'Sales' }] as const;

it('gives the same request, in parallel, one effect and one answer', async () => {
  const { sender, list } = await startReceiver();
  const envelope = sender.envelope(...ORGANIZATION);
  const replies = await Promise.all(range(20).map(() => sender.post(envelope)));
  const [{ id }, ...others] = await list('/organizations');
  expect(others).toEqual([]);
  expect(replies).toEqual(
    Array(20).fill({ code: '200', message: 'success', data: `{"id":"${id}"}`, id }),
  );
  expect(await list('/events')).toHaveLength(1);
});

it('knows a duplicate after a restart', async () => {
  const first = await startReceiver();
  const envelope = first.sender.envelope(...ORGANIZATION);
  const reply = await first.sender.post(envelope);
  await first.stop();
  const second = await startReceiver({ databaseUrl: first.databaseUrl });
  expect(await second.sender.post({ ...envelope, timestamp: String(envelope.timestamp) })).toEqual(
    reply,
  );
  expect(await second.list('/events')).toHaveLength(1);
});

it('knows a duplicate on another replica', async () => {
  const first = await startReceiver();
  const second = await startReceiver({ databaseUrl: first.databaseUrl });
  const envelopes = range(30).map(() => first.sender.envelope(...ORGANIZATION));
  const [left, right] = await Promise.all(
    [first, second].map(({ sender }) =>
      Promise.all(envelopes.map((envelope) => sender.post(envelope))),
    ),
  );
  expect(left).toEqual(right);
  expect(await first.list('/organizations')).toHaveLength(30);
});

it('refuses a duplicate that is past the tolerance', async () => {
  const lenient = await startReceiver({ timestampTolerance: '1h' });
  const envelope = lenient.sender.envelope(...ORGANIZATION, { timestamp: Date.now() - 600_000 });
  expect((await lenient.sender.post(envelope)).code).toBe('200');
  const strict = await startReceiver({ databaseUrl: lenient.databaseUrl });
  expect((await strict.sender.post(envelope)).code).toBe('401');
});

it('does not take another event with the same nonce and time for a duplicate', async () => {
  const receiver = await startReceiver();
  const stamp = { nonce: 'same', timestamp: Date.now() };
  await receiver.accept('CREATE_USER', { username: 'a' }, stamp);
  await receiver.accept('CREATE_USER', { username: 'b' }, stamp);
  expect(await receiver.list('/users')).toHaveLength(2);
});

it('does not let a replay undo a later change', async () => {
  const receiver = await startReceiver();
  const enable = receiver.sender.envelope('UPDATE_USER', {
    id: 'u',
    username: 'u',
    disabled: false,
  });
  await receiver.sender.post(enable);
  await receiver.accept('UPDATE_USER', { id: 'u', disabled: true });
  expect((await receiver.sender.post(enable)).code).toBe('200');
  expect((await receiver.user('u')).disabled).toBe(true);
});

it('does not remember a refused request', async () => {
  const receiver = await startReceiver();
  const update = receiver.sender.envelope('UPDATE_USER', { id: 'u', name: 'Later' });
  expect((await receiver.sender.post(update)).code).toBe('404');
  await receiver.accept('UPDATE_USER', { id: 'u', username: 'u' }, { timestamp: update.timestamp });
  expect((await receiver.sender.post(update)).code).toBe('200');
  expect((await receiver.user('u')).name).toBe('Later');
});

it('makes one row and one id of 20 parallel creates of a username', async () => {
  const receiver = await startReceiver();
  const ids = await Promise.all(
    range(20).map((n) => receiver.accept('CREATE_USER', { username: 'one', [`a${n}`]: n })),
  );
  expect(new Set(ids).size).toBe(1);
  expect(await countRows(receiver.databaseUrl, 'oneaccess_users')).toBe(1);
  expect(Object.keys((await receiver.user(ids[0]!)).attributes)).toHaveLength(20);
});

it.each([
  ['a rule', { id: 'ghost' }, '404'],
  ['the database', { id: 'bad', username: 'poison' }, '500'],
])('stores 49 of 50 parallel events when %s refuses one', async (_, faulty, code) => {
  const receiver = await startReceiver();
  await poisonJournal(receiver.databaseUrl);
  const replies = await Promise.all(
    range(50).map((n) =>
      receiver.send('UPDATE_USER', n === 25 ? faulty : { id: `u${n}`, username: `u${n}` }),
    ),
  );
  expect(replies.map((reply) => reply.code)).toEqual(
    range(50).map((n) => (n === 25 ? code : '200')),
  );
  expect(replies[25]!.message).not.toContain('poison');
  const { users, events, receipts } = await dump(receiver.databaseUrl);
  expect([users, events, receipts].map((rows) => rows!.length)).toEqual([49, 49, 49]);
});

it('answers 500 while the database is locked, and recovers by itself', async () => {
  const receiver = await startReceiver();
  const ready = async () => (await fetch(`${receiver.origin}/health/ready`)).status;
  const unlock = await lockDatabase(receiver.databaseUrl);
  const envelopes = range(300).map((n) =>
    receiver.sender.envelope('CREATE_USER', { username: `u${n}` }),
  );
  const sendAll = () => Promise.all(envelopes.map((envelope) => receiver.sender.post(envelope)));
  expect(await sendAll()).toEqual(
    Array(300).fill({ code: '500', message: 'The receiver is busy, try again later' }),
  );
  expect(await ready()).toBe(503);
  await unlock();
  expect(await ready()).toBe(200);
  expect((await sendAll()).filter(({ code }) => code === '200')).toHaveLength(300);
});

it('logs at shutdown each refusal that it could not store', async () => {
  const receiver = await startReceiver();
  await lockDatabase(receiver.databaseUrl, 'oneaccess_receipts, oneaccess_refusals');
  const ids = range(5).map((n) => `leaver${n}`);
  await Promise.all(ids.map((id) => receiver.send('DELETE_USER', { id })));
  await receiver.stop();
  const lines = receiver.logs.filter(({ msg }) => msg === 'A refused callback could not be stored');
  expect(lines.sort((left, right) => left.id.localeCompare(right.id))).toMatchObject(
    ids.map((id) => ({ level: 'error', type: 'DELETE_USER', id, code: '500' })),
  );
});
