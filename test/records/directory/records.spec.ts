import { dump, sql } from '../../support/database.js';
import { sharedReceiver, startReceiver } from '../../support/receiver.js';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const ago = (seconds: number) => ({ timestamp: Date.now() - seconds * 1000 });

const receiver = sharedReceiver();

describe.each([
  { noun: 'user', key: 'username', needed: 'username' },
  { noun: 'organization', key: 'code', needed: 'name' },
] as const)('a $noun', ({ noun, key, needed }) => {
  const [CREATE, UPDATE, DELETE] = ['CREATE', 'UPDATE', 'DELETE'].map(
    (verb) => `${verb}_${noun.toUpperCase()}`,
  ) as [string, string, string];
  const A = { [key]: 'a', name: 'First' };
  const get = (id: string) => receiver[noun](id);
  const rows = () => sql(receiver.databaseUrl, `SELECT * FROM oneaccess_${noun}s`);
  const late = {
    code: '400',
    message: expect.stringContaining(`before the ${noun}'s last applied event`),
  };

  it('is created with a UUID, whatever id the create carries', async () => {
    for (const sent of ['', 'theirs']) {
      const id = await receiver.accept(CREATE, { [key]: `k${sent}`, name: 'N', id: sent });
      expect(id).toMatch(UUID);
      expect(await get(id)).toMatchObject({ id, name: 'N', disabled: false });
      expect((await get(id)).attributes).toEqual({});
    }
  });

  it(`takes a create with its ${key} as a merge`, async () => {
    const id = await receiver.accept(CREATE, { ...A, kept: 1 });
    expect(await receiver.accept(CREATE, { ...A, name: 'Second' })).toBe(id);
    expect(await get(id)).toMatchObject({ name: 'Second', attributes: { kept: 1 } });
  });

  it(`leaves nothing to a newcomer with its ${key}`, async () => {
    const first = await receiver.accept(CREATE, { ...A, role: 'admin' });
    await receiver.accept(DELETE, { id: first });
    const second = await receiver.accept(CREATE, A);
    expect(second).not.toBe(first);
    expect((await get(second)).attributes).toEqual({});
  });

  it(`can change its ${key}, which frees the old one`, async () => {
    const id = await receiver.accept(CREATE, A);
    expect(await receiver.accept(UPDATE, { id, [key]: 'b' })).toBe(id);
    expect(await get(id)).toMatchObject({ [key]: 'b', name: 'First' });
    expect(await receiver.accept(CREATE, A)).not.toBe(id);
  });

  it(`is stored under an unknown id, unless the update has no ${needed}`, async () => {
    expect(await receiver.send(UPDATE, { ...A, id: 'old', [needed]: '' })).toEqual({
      code: '404',
      message: expect.stringContaining(`no ${needed}`),
    });
    expect(await receiver.accept(UPDATE, { ...A, id: 'old' })).toBe('old');
    expect(await get('old')).toMatchObject(A);
  });

  it('is known as disabled when that is all that an update says of an unknown id', async () => {
    const disable = { id: 'old', disabled: true };
    for (const seconds of [20, 10])
      expect(await receiver.accept(UPDATE, disable, ago(seconds))).toBe('old');
    await receiver.accept(UPDATE, { ...disable, id: 'another' });
    expect(await receiver.list(`/${noun}s`)).toEqual([]);
    expect(await receiver.list('/events?subjectId=old')).toMatchObject([
      { record: disable, previous: null, transitions: noun === 'user' ? ['USER_DEACTIVATED'] : [] },
      { record: disable, transitions: [] },
    ]);

    const enable = { id: 'old', disabled: false };
    expect((await receiver.send(UPDATE, enable)).code).toBe('404');
    expect(await receiver.send(UPDATE, { ...A, ...enable }, ago(15))).toEqual(late);
    await receiver.accept(UPDATE, { ...A, id: 'old' });
    expect(await get('old')).toMatchObject({ ...A, disabled: true });

    await receiver.accept(DELETE, { id: 'another' });
    expect((await receiver.send(UPDATE, { ...disable, id: 'another' })).code).toBe('404');
  });

  it('is not brought back by an update', async () => {
    const id = await receiver.accept(CREATE, A);
    await receiver.accept(DELETE, { id });
    expect((await receiver.send(UPDATE, { ...A, id })).code).toBe('404');
    expect((await get(id)).statusCode).toBe(404);
  });

  it('is never merged with another', async () => {
    const holder = await receiver.accept(CREATE, A);
    const other = await receiver.accept(CREATE, { [key]: 'b', name: 'B' });
    const before = await rows();
    for (const id of [other, 'unknown']) {
      expect(await receiver.send(UPDATE, { ...A, id })).toEqual({
        code: '400',
        message: expect.stringContaining(holder),
      });
    }
    expect(await rows()).toEqual(before);
  });

  it(`leaves only its id, ${key} and times when deleted`, async () => {
    const personal = {
      name: 'PRIVATE',
      email: 'PRIVATE',
      organizationId: 'PRIVATE',
      parentId: 'PRIVATE',
      badge: 'PRIVATE',
    };
    const id = await receiver.accept(CREATE, { ...A, ...personal });
    const { createdAt } = await get(id);
    expect(await receiver.send(DELETE, { id })).toEqual({ code: '200', message: 'success' });
    const { events, ...directory } = await dump(receiver.databaseUrl);
    expect(await rows()).toMatchObject([
      { id, [key]: 'a', created_at: createdAt, deleted_at: expect.any(String) },
    ]);
    expect(JSON.stringify(directory)).not.toMatch(/private/i);
  });

  it('gets a tombstone and one journal entry when an unknown id is deleted twice', async () => {
    await receiver.accept(DELETE, { id: 'unseen' });
    await receiver.accept(DELETE, { id: 'unseen' });
    await receiver.accept(DELETE, { id: 'another' });
    expect(await receiver.list('/events?subjectId=unseen')).toMatchObject([
      { type: DELETE, record: null, previous: null },
    ]);
    expect((await receiver.send(UPDATE, { ...A, id: 'unseen' })).code).toBe('404');
  });

  it('is not touched by an update or delete without an id', async () => {
    await receiver.accept(CREATE, A);
    const before = await dump(receiver.databaseUrl);
    for (const type of [UPDATE, DELETE]) {
      for (const id of [undefined, null, '']) {
        expect(await receiver.send(type, { ...A, name: 'X', id })).toEqual({
          code: '400',
          message: 'id is required',
        });
      }
    }
    expect(await dump(receiver.databaseUrl)).toEqual(before);
  });

  it(`needs a ${needed} to be created`, async () => {
    for (const value of [undefined, null, '']) {
      expect(await receiver.send(CREATE, { ...A, [needed]: value })).toEqual({
        code: '400',
        message: `${needed} is required`,
      });
    }
  });

  it('refuses a create or update sent over 2 s before its last event', async () => {
    const { timestamp } = ago(10);
    const id = await receiver.accept(CREATE, A, { timestamp });
    for (const type of [CREATE, UPDATE]) {
      expect(
        await receiver.send(type, { ...A, id, name: 'Old' }, { timestamp: timestamp - 2001 }),
      ).toEqual(late);
    }
    await receiver.accept(UPDATE, { id, name: 'Close' }, { timestamp: timestamp - 2000 });
    expect(
      await receiver.send(UPDATE, { id, name: 'Old' }, { timestamp: timestamp - 3000 }),
    ).toEqual(late);
    expect((await get(id)).name).toBe('Close');
  });

  it('loses access however late the event, and does not regain it by a late one', async () => {
    const id = await receiver.accept(CREATE, A);
    await receiver.accept(UPDATE, { id, disabled: true }, ago(60));
    expect(await receiver.send(UPDATE, { id, disabled: false }, ago(30))).toEqual(late);
    expect((await get(id)).disabled).toBe(true);
    await receiver.accept(DELETE, { id }, ago(60));
    expect((await get(id)).statusCode).toBe(404);
  });

  it('stays deleted when a create arrives late', async () => {
    await receiver.accept(DELETE, { id: await receiver.accept(CREATE, A, ago(90)) });
    expect(await receiver.send(CREATE, A, ago(60))).toEqual(late);
    expect(await receiver.send(CREATE, { ...A, disabled: true }, ago(60))).toEqual(late);
    expect(await receiver.list(`/${noun}s`)).toEqual([]);
  });

  it('is not locked by a clock that runs ahead', async () => {
    const id = await receiver.accept(CREATE, A, ago(-240));
    await receiver.accept(UPDATE, { id, name: 'Now' });
    expect((await get(id)).name).toBe('Now');
  });
});

describe('the tree', () => {
  const put = (id: string, parentId?: string) =>
    receiver.send('UPDATE_ORGANIZATION', { id, name: id, parentId });

  it('keeps the children and members of a deleted organization', async () => {
    await put('top');
    await put('child', 'top');
    const user = await receiver.accept('CREATE_USER', { username: 'u', organizationId: 'top' });
    await receiver.accept('DELETE_ORGANIZATION', { id: 'top' });
    expect((await receiver.organization('child')).parentId).toBe('top');
    expect((await receiver.user(user)).organizationId).toBe('top');
  });

  it('keeps a reference, and resolves it when the organization arrives', async () => {
    await put('leaf', 'middle');
    await receiver.accept('CREATE_USER', { username: 'u', organizationId: 'leaf' });
    const under = () => receiver.list('/users?organizationId=top&recursive=true');
    expect(await under()).toEqual([]);
    await put('middle', 'top');
    expect(await under()).toMatchObject([{ username: 'u' }]);
  });

  it('refuses a parent that would close a cycle', async () => {
    await put('a', 'unseen');
    await put('b', 'a');
    await put('c', 'b');
    await receiver.accept('UPDATE_ORGANIZATION', { id: 'a', code: 'A' });
    const replies = [
      await put('a', 'a'),
      await put('a', 'c'),
      await put('unseen', 'c'),
      await receiver.send('CREATE_ORGANIZATION', { code: 'A', name: 'a', parentId: 'b' }),
    ];
    expect(replies).toEqual(
      Array(4).fill({ code: '400', message: expect.stringContaining('cycle') }),
    );
  });

  it('stores an absent or empty code as null, which matches nothing', async () => {
    for (const code of [undefined, null, '', ''])
      await receiver.accept('CREATE_ORGANIZATION', { name: 'N', code });
    expect((await receiver.list('/organizations')).map(({ code }) => code)).toEqual([
      null,
      null,
      null,
      null,
    ]);
  });
});

it('journals what each event changed', async () => {
  // One of its own, whose sequence starts at 1.
  const receiver = await startReceiver();
  const stamp = ago(1);
  const id = await receiver.accept('CREATE_USER', { username: 'a', name: 'A' }, stamp);
  const created = await receiver.user(id);
  await receiver.accept('UPDATE_USER', { id, name: 'A', mobile: 139, level: 2 });
  const updated = await receiver.user(id);
  await receiver.accept('DELETE_USER', { id });
  const event = {
    id: expect.stringMatching(UUID),
    subjectId: id,
    sentAt: expect.any(String),
    receivedAt: expect.any(String),
  };
  expect(await receiver.list('/events')).toEqual([
    {
      ...event,
      sequence: 1,
      source: 'callback',
      transitions: ['USER_ACTIVATED'],
      changedAttributes: [],
      type: 'CREATE_USER',
      sentAt: new Date(stamp.timestamp).toISOString(),
      payload: { username: 'a', name: 'A' },
      previous: null,
      record: created,
      changed: ['username', 'name'],
    },
    {
      ...event,
      sequence: 2,
      source: 'callback',
      transitions: [],
      changedAttributes: ['level'],
      type: 'UPDATE_USER',
      payload: { id, name: 'A', mobile: '139', level: 2 },
      previous: created,
      record: updated,
      changed: ['mobile', 'attributes'],
    },
    {
      ...event,
      sequence: 3,
      source: 'callback',
      transitions: ['USER_DEACTIVATED'],
      changedAttributes: ['level'],
      type: 'DELETE_USER',
      payload: { id },
      previous: updated,
      record: null,
      changed: ['username', 'name', 'mobile', 'attributes'],
    },
  ]);
});
