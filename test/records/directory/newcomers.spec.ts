import { drained } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';

const LEAVER = {
  username: 'zhou.ba',
  name: '周八',
  employeeNo: '0100',
  title: 'SRE',
  email: 'z@x.example',
};

it.each([
  ['another number', undefined, { name: '周八', employeeNo: '0200' }, 'new'],
  ['another number, with the setting off', 'off', { name: '周八', employeeNo: '0200' }, 'same'],
  [
    'another email, where that is the setting',
    'email',
    { name: '周八', email: 'y@x.example' },
    'new',
  ],
])("takes a create of a disabled user's username with %s", async (_, personField, fields, who) => {
  const activated: unknown[] = [];
  const handle = ({ subjectId }) => activated.push(subjectId);
  const receiver = await startReceiver({
    personField,
    handlers: [{ name: 'a', on: 'USER_ACTIVATED', handle }],
  });
  const leaver = await receiver.accept('CREATE_USER', LEAVER);
  await receiver.accept('UPDATE_USER', { id: leaver, disabled: true });
  const id = await receiver.accept('CREATE_USER', {
    username: 'zhou.ba',
    disabled: false,
    ...fields,
  });
  await drained(receiver);

  expect(activated).toEqual([leaver, id]);
  expect(id === leaver ? 'same' : 'new').toBe(who);
  if (who === 'same') return;
  const newcomer = await receiver.user(id);
  expect(newcomer.attributes.title).toBeUndefined();
  expect(newcomer.email).not.toBe(LEAVER.email);
  expect(await receiver.user(leaver)).toMatchObject({
    username: `zhou.ba#${leaver}`,
    disabled: true,
  });
  expect(await receiver.list('/leavers')).toMatchObject([
    { username: 'zhou.ba', returnedAt: null, usernameTaken: true },
  ]);
});

it('merges a create into a disabled organization, whatever its name', async () => {
  const { accept } = await startReceiver();
  const group = await accept('CREATE_ORGANIZATION', { code: 'x', name: 'A', disabled: true });
  expect(await accept('CREATE_ORGANIZATION', { code: 'x', name: 'B' })).toBe(group);
});

it.each([
  ['0100', true],
  [undefined, true],
  ['0200', false],
])(
  'gives someone with the number %s the id that a mass removal took: %s',
  async (employeeNo, isSame) => {
    const { accept } = await startReceiver({ leaverLimit: '1/1h' });
    const id = await accept('CREATE_USER', LEAVER);
    await accept('DELETE_USER', { id: 'first' });
    await accept('DELETE_USER', { id });
    expect((await accept('CREATE_USER', { username: 'zhou.ba', employeeNo })) === id).toBe(isSame);
  },
);

it.each([
  [{ personField: 'username' }, 'must name one attribute'],
  [{ personField: 'idCard', secretFields: 'idcard' }, 'names a secret field'],
  [{ timeZone: 'CST' }, 'must be an IANA name'],
  [{ timeZone: 'Asia/Beijing' }, 'must be an IANA name'],
])('refuses to start with %j', async (options, message) => {
  await expect(startReceiver(options)).rejects.toThrow(message);
});
