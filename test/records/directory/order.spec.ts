import { sharedReceiver, startReceiver } from '../../support/receiver.js';
import { eventually } from '../../support/wait.js';

const receiver = sharedReceiver();

describe.each([
  ['user', 'USER', 'username'],
  ['organization', 'ORGANIZATION', 'code'],
])('an overtaken event for a %s', (noun, kind, key) => {
  const [CREATE, UPDATE, DELETE] = ['CREATE', 'UPDATE', 'DELETE'].map((verb) => `${verb}_${kind}`);
  const B = { [key]: 'b', name: 'Old' };
  const all = () => receiver.list(`/${noun}s`);
  const late = { code: '400', message: expect.stringContaining('The event was sent at') };
  let start: number;
  const at = (seconds: number) => ({ timestamp: start + seconds * 1000 });
  beforeEach(() => {
    start = Date.now();
  });

  describe.each([
    ['1.5 s', 0, -1.5],
    ['1 ms', 0, -0.001],
    ['30 s, from a clock that is 60 s fast', 60, 30],
    ['60 s, from a clock that is 60 s fast', 60, 0],
    ['1.5 s, from a clock that is 60 s slow', -60, -61.5],
  ])('that is older by %s', (_, newer, older) => {
    it.each([CREATE, UPDATE])('does not enable it by %s', async (type) => {
      const id = await receiver.accept(CREATE, B, at(-100));
      await receiver.accept(UPDATE, { id, disabled: true }, at(newer));
      expect(await receiver.send(type, { ...B, id, disabled: false }, at(older))).toEqual(late);
      expect(await all()).toMatchObject([{ id, disabled: true }]);
    });

    it.each([CREATE, UPDATE])('does not bring it back by %s after a delete', async (type) => {
      await receiver.accept(DELETE, { id: await receiver.accept(CREATE, B, at(-100)) }, at(newer));
      expect(await receiver.send(type, { ...B, id: 'unseen' }, at(older))).toEqual(late);
      expect(await all()).toEqual([]);
    });

    it('does not make a double of a leaver who was renamed', async () => {
      const id = await receiver.accept(CREATE, B, at(-100));
      await receiver.accept(UPDATE, { id, [key]: 'b.old', disabled: true }, at(newer));
      expect(await receiver.send(CREATE, B, at(older))).toEqual(late);
      expect(await all()).toMatchObject([{ id, disabled: true }]);
    });
  });

  it('goes by arrival at equal timestamps', async () => {
    const id = await receiver.accept(CREATE, { ...B, disabled: true }, at(0));
    await receiver.accept(UPDATE, { id, disabled: false }, at(0));
    await receiver.accept(DELETE, { id }, at(0));
    await receiver.accept(CREATE, B, at(0));
    expect(await all()).toMatchObject([{ disabled: false }]);
  });

  it('enables it if only another kind of change is newer, by a moment', async () => {
    const id = await receiver.accept(CREATE, { ...B, disabled: true }, at(-20));
    await receiver.accept(UPDATE, { id, name: 'New' }, at(-10));
    await receiver.accept(UPDATE, { id, disabled: false }, at(-11));
    expect(await all()).toMatchObject([{ name: 'New', disabled: false }]);
  });

  it.each([
    [UPDATE, 'b', 0],
    [UPDATE, 'b', 60],
    [UPDATE, 'taken', 0],
  ])(
    'disables by %s with %s, and changes nothing else (clock %d s fast)',
    async (type, sent, fast) => {
      const id = await receiver.accept(CREATE, B, at(-100));
      await receiver.accept(CREATE, { ...B, [key]: 'taken' });
      await receiver.accept(UPDATE, { id, [key]: 'b2', name: 'New', badge: 2 }, at(fast));
      const [before] = await all();
      await receiver.accept(
        type,
        { ...B, [key]: sent, id, badge: 1, disabled: true },
        at(fast - 30),
      );
      expect((await all())[0]).toEqual({
        ...before,
        disabled: true,
        updatedAt: expect.any(String),
      });
      expect((await receiver.list('/events')).at(-1).changed).toEqual(['disabled']);
    },
  );

  it('only disables by a stale create', async () => {
    const id = await receiver.accept(CREATE, B, at(-100));
    await receiver.accept(UPDATE, { id, name: 'New' }, at(0));
    await receiver.accept(CREATE, { ...B, disabled: true }, at(-30));
    expect(await all()).toMatchObject([{ id, name: 'New', disabled: true }]);
  });

  it.each([CREATE, UPDATE])(`spares whoever has taken its ${key} since, by %s`, async (type) => {
    await receiver.accept(DELETE, { id: await receiver.accept(CREATE, B, at(0)) }, at(60));
    await receiver.accept(UPDATE, { ...B, id: 'other', [key]: 'c' }, at(0));
    await receiver.accept(type, { ...B, id: 'other', name: 'Newcomer' }, at(90));
    const before = await all();
    expect(await receiver.send(CREATE, { ...B, disabled: true }, at(30))).toEqual(late);
    expect(await all()).toEqual(before);
  });

  it.each([DELETE, UPDATE])('spares a newcomer whose create overtook its %s', async (type) => {
    const id = await receiver.accept(CREATE, B, at(-100));
    expect(await receiver.accept(CREATE, B, at(-10))).toBe(id);
    expect(await receiver.send(type, { id, disabled: true }, at(-11))).toEqual(late);
    expect(await all()).toMatchObject([{ disabled: false }]);
    await receiver.accept(type, { id, disabled: true }, at(-10));
  });

  it('cannot be locked out by a wrong clock for over five minutes, with the tolerance off', async () => {
    const { accept, send } = await startReceiver({ timestampTolerance: 0 });
    const id = await accept(CREATE, { ...B, disabled: true }, at(86_400));
    const fiveMinutesOn = (Date.now() - start) / 1000 + 300;
    expect(await send(UPDATE, { id, disabled: false }, at(290))).toEqual(late);
    await accept(UPDATE, { id, disabled: false }, at(fiveMinutesOn + 1));
  });

  describe.each([
    [`a ${key} that is taken`, UPDATE, { [key]: 'taken' }, `${key} belongs to another`],
    ['a name that is too long', UPDATE, { name: 'x'.repeat(256) }, 'name is longer'],
    ['a name that is too long, in a create', CREATE, { name: 'x'.repeat(256) }, 'name is longer'],
    ['a NUL', UPDATE, { badge: '\0' }, 'badge contains a NUL'],
  ])('with %s', (_, type, fault, cause) => {
    it('still disables, says both, and does so once', async () => {
      const id = await receiver.accept(CREATE, B);
      await receiver.accept(CREATE, { ...B, [key]: 'taken' });
      const message = { ...B, id, name: 'New', ...fault, disabled: 'TRUE' };
      const envelope = receiver.sender.envelope(type, message);
      const reply = await receiver.sender.post(envelope);
      expect(reply).toEqual({
        code: '400',
        message: expect.stringMatching(`^${cause}.*The ${noun} has been disabled`),
      });
      expect((await all())[0]).toMatchObject({ ...B, disabled: true });

      await receiver.accept(UPDATE, { id, disabled: false });
      expect(await receiver.sender.post(envelope)).toEqual(reply);
      expect((await all())[0].disabled).toBe(false);
    });

    it('makes no record where there is none to disable', async () => {
      await receiver.accept(CREATE, { ...B, [key]: 'taken' });
      const reply = await receiver.send(type, { ...B, id: 'unseen', ...fault, disabled: true });
      expect(reply).toEqual({ code: '400', message: expect.stringMatching(`^${cause}`) });
      expect(reply.message).not.toContain('disabled');
      expect(await all()).toHaveLength(1);
      expect(await receiver.list('/events?subjectId=unseen')).toMatchObject(
        type === UPDATE ? [{ record: { disabled: true } }] : [],
      );
    });
  });
});

it('disables an organization whose new parent would close a cycle', async () => {
  const id = await receiver.accept('CREATE_ORGANIZATION', { name: 'A' });
  expect(await receiver.send('UPDATE_ORGANIZATION', { id, parentId: id, disabled: true })).toEqual({
    code: '400',
    message: expect.stringMatching(/cycle.*has been disabled/),
  });
  expect(await receiver.organization(id)).toMatchObject({ parentId: null, disabled: true });
});

it('runs the handlers of both phases for a refused event that disables', async () => {
  const seen: unknown[] = [];
  const handle = ({ record }) => seen.push([record.username, record.disabled]);
  const { accept, send, list } = await startReceiver({
    handlers: [
      { name: 'before', on: 'UPDATE_USER', phase: 'before-commit', handle },
      { name: 'after', on: 'UPDATE_USER', handle },
    ],
  });
  const id = await accept('CREATE_USER', { username: 'a' });
  await accept('CREATE_USER', { username: 'b' });
  expect((await send('UPDATE_USER', { id, username: 'b', disabled: true })).code).toBe('400');
  await eventually(() => expect(seen).toEqual(Array(2).fill(['a', true])));
  expect(await list('/users?disabled=true')).toHaveLength(1);
});
