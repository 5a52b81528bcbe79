import { sharedReceiver, startReceiver } from '../../support/receiver.js';
import { range } from '../../support/wait.js';

const FULL = {
  id: 'u',
  username: 'li',
  name: 'Li',
  email: 'li@example.com',
  mobile: '1',
  disabled: true,
  organizationIds: ['a', 'b'],
  level: 3,
  desk: 'D4',
  team: 'x',
};
const EMPTIED = {
  id: 'u',
  username: '',
  name: null,
  email: '',
  disabled: '',
  organizationIds: null,
  level: null,
  desk: '',
};

const receiver = sharedReceiver();

describe('empty fields', () => {
  it('leave the stored value by default', async () => {
    await receiver.accept('UPDATE_USER', FULL);
    const before = await receiver.user('u');
    await receiver.accept('UPDATE_USER', EMPTIED);
    expect(await receiver.user('u')).toEqual(before);
  });

  it('erase it under clear, except for those that are never erased', async () => {
    const receiver = await startReceiver({ emptyFields: 'clear' });
    await receiver.accept('UPDATE_USER', FULL);
    await receiver.accept('UPDATE_USER', EMPTIED);
    const user = await receiver.user('u');
    expect(user).toMatchObject({
      username: 'li',
      name: null,
      email: null,
      mobile: '1',
      disabled: true,
      organizationId: null,
      organizationIds: [],
    });
    expect(user.attributes).toEqual({ team: 'x' });

    await receiver.accept('UPDATE_ORGANIZATION', {
      id: 'o',
      code: 'c',
      name: 'N',
      parentId: 'p',
      disabled: true,
    });
    await receiver.accept('UPDATE_ORGANIZATION', {
      id: 'o',
      code: '',
      name: null,
      parentId: '',
      disabled: null,
    });
    expect(await receiver.organization('o')).toMatchObject({
      code: 'c',
      name: 'N',
      parentId: null,
      disabled: true,
    });
  });

  it('do not include false, 0 and []', async () => {
    await receiver.accept('UPDATE_USER', FULL);
    await receiver.accept('UPDATE_USER', {
      id: 'u',
      disabled: false,
      mobile: 0,
      organizationIds: [],
      level: 0,
      desk: [],
      team: false,
    });
    expect(await receiver.user('u')).toMatchObject({
      disabled: false,
      mobile: '0',
      organizationId: null,
      attributes: { level: 0, desk: [], team: false },
    });
  });
});

it('keeps organizationId the first of organizationIds', async () => {
  const receiver = await startReceiver({ emptyFields: 'clear' });
  const steps: [object, string[]][] = [
    [{ organizationId: 'a' }, ['a']],
    [{ organizationIds: ['b', 'c', 7, 'b', ''] }, ['b', 'c', '7']],
    [{ organizationId: 'd' }, ['d', 'c', '7']],
    [{ organizationId: '7' }, ['7', 'c']],
    [{ organizationId: 'e', organizationIds: ['f', 'e'] }, ['e', 'f']],
    [{ organizationId: '' }, ['f']],
    [{ organizationIds: range(700).map(String) }, range(700).map(String)],
    [{ organizationIds: ['c'] }, ['c']],
  ];
  for (const [sent, ids] of steps) {
    await receiver.accept('UPDATE_USER', { id: 'u', username: 'u', ...sent });
    expect(await receiver.user('u')).toMatchObject({
      organizationId: ids[0],
      organizationIds: ids,
    });
    for (const id of ['a', 'c', '7', '699']) {
      expect(await receiver.list(`/users?organizationId=${id}`)).toHaveLength(
        Number(ids.includes(id)),
      );
    }
  }
});

it('limits ids to 50 characters and named fields to 255, and enforces no format', async () => {
  const longest = {
    id: '号'.repeat(50),
    username: '😊'.repeat(255),
    name: 'n'.repeat(255),
    email: 'none',
    mobile: 'ext. 4',
  };
  await receiver.accept('UPDATE_USER', { ...longest, note: 'x'.repeat(5000) });
  expect(await receiver.user(longest.id)).toMatchObject(longest);
  for (const [name, limit] of Object.entries({
    id: 50,
    organizationId: 50,
    username: 255,
    lastName: 255,
  })) {
    expect(
      await receiver.send('UPDATE_USER', { ...longest, [name]: 'x'.repeat(limit + 1) }),
    ).toEqual({ code: '400', message: `${name} is longer than ${limit} characters` });
  }
});

it('names the field that has the wrong type', async () => {
  const faults = [
    { name: {} },
    { name: true },
    { email: ['a'] },
    { organizationIds: 'a' },
    { organizationIds: [['a']] },
    { organizationIds: [true] },
  ];
  for (const fault of faults) {
    expect(await receiver.send('CREATE_USER', { username: 'u', ...fault })).toEqual({
      code: '400',
      message: expect.stringMatching(`^${Object.keys(fault)[0]} must be`),
    });
  }
  expect((await receiver.send('CREATE_USER', '[]')).message).toBe('data must be a JSON object');
});

it('reads a number as its digits, however long', async () => {
  const big = '9007199254740993';
  const id = await receiver.accept(
    'UPDATE_ORGANIZATION',
    `{"id":${big},"code":2000017,"name":"x ${big}","badge":[-${big}1,9007199254740991,1.5,1e999]}`,
  );
  expect(await receiver.organization(id)).toMatchObject({
    id: big,
    code: '2000017',
    name: `x ${big}`,
    attributes: { badge: [`-${big}1`, 9007199254740991, 1.5, '1e999'] },
  });
});

it('reads each spelling of disabled, and refuses the rest', async () => {
  for (const [disabled, expected] of [
    ['true', true],
    ['', true],
    ['False', false],
    [1, true],
    [null, true],
    ['0', false],
    ['1', true],
    [0, false],
  ]) {
    await receiver.accept('UPDATE_USER', { id: 'u', username: 'u', disabled });
    expect((await receiver.user('u')).disabled).toBe(expected);
  }
  for (const disabled of ['yes', 2, [], [1], {}]) {
    expect(await receiver.send('UPDATE_USER', { id: 'u', disabled })).toEqual({
      code: '400',
      message: 'disabled must be true or false',
    });
  }
});

it('stores text as sent, and tells usernames apart by case', async () => {
  const names = [
    'li',
    'Li',
    ' li ',
    'e\u0301',
    '\u00e9',
    '007',
    "'); DROP TABLE oneaccess_users;-- ? $1 :id",
    'a\r\nb',
  ];
  for (const username of names) await receiver.accept('CREATE_USER', { username });
  expect((await receiver.list('/users')).map(({ username }) => username)).toEqual(names);
});

it('refuses NUL and lone surrogates wherever they are', async () => {
  for (const bad of ['a\0', '\ud83d']) {
    for (const fields of [
      { name: bad },
      { extra: [{ deep: bad }] },
      { extra: { [bad]: 1 } },
      { [bad]: 1 },
    ]) {
      expect(await receiver.send('CREATE_USER', { username: 'u', ...fields })).toEqual({
        code: '400',
        message: expect.stringContaining('contains a NUL or a lone surrogate'),
      });
    }
  }
});

it('takes __proto__ and its kin as attribute names like any other', async () => {
  const attributes =
    '"__proto__":{"disabled":true},"constructor":"c","toString":1,"attributes":2,"createdAt":3';
  const id = await receiver.accept('CREATE_USER', `{"username":"u",${attributes}}`);
  await receiver.accept('UPDATE_USER', { id, later: 4 });
  const user = await receiver.user(id);
  expect(JSON.stringify(user.attributes)).toBe(`{${attributes},"later":4}`);
  expect(user.disabled).toBe(false);
  expect({}).not.toHaveProperty('disabled');
});
