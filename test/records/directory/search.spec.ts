import { command, hire, post, remove } from '../../access/leavers/support.js';
import { startReceiver } from '../../support/receiver.js';

const PEOPLE = [
  { id: 'wang', username: 'w1', lastName: '王', firstName: '伟', mobile: '+86-138 0013 8000' },
  { id: 'emile', username: 'EZola', lastName: 'Zola', firstName: 'Émile', mobile: '13900139000' },
  { id: 'li', username: 'li_na', name: '李娜', email: 'Li.Na@Example.com' },
];

const FINDS = {
  王伟: ['wang'],
  '王 伟': ['wang'],
  '13800138000': ['wang'],
  '+86 139 0013 9000': ['emile'],
  '１３９００１３９０００': ['emile'],
  'émile zola': ['emile'],
  'ZOLA ÉMILE': ['emile'],
  ezola: ['emile'],
  李娜: ['li'],
  'li.na@example.COM': ['li'],
  _: ['li'],
  '%': [],
  username: [],
  '13700137000': [],
};

it('finds a user by name, username, email or phone, and finds them the same way once deleted', async () => {
  const receiver = await startReceiver();
  const search = async (path: string) => {
    const found = Object.keys(FINDS).map(async (text) => {
      const items = await receiver.list(path + encodeURIComponent(text));
      return [text, items.map(({ subjectId, id }) => subjectId ?? id)];
    });
    return Object.fromEntries(await Promise.all(found));
  };
  for (const person of PEOPLE) await receiver.accept('UPDATE_USER', person);
  expect(await search('/users?q=')).toEqual(FINDS);
  expect(Object.values(await search('/events?deletedUser=')).flat()).toEqual([]);

  await remove(receiver, 'wang', 'emile', 'li');
  expect(await search('/events?deletedUser=')).toEqual(FINDS);
  expect(Object.values(await search('/users?q=')).flat()).toEqual([]);
  await post(receiver, '/users/li/erase');
  expect(await receiver.list('/events?deletedUser=li')).toEqual([]);
});

it("names whom it erases, and points out a rehired person's other record", async () => {
  const receiver = await startReceiver();
  for (const id of ['first', 'second', 'third']) {
    await receiver.accept('UPDATE_USER', { id, username: 'wangwei', name: '王伟' });
    await remove(receiver, id);
  }
  await hire(receiver, 'wangwei');
  expect((await receiver.api('/users/third/deletion')).body).toEqual({
    id: 'third',
    name: '王伟 (wangwei)',
    deletedAt: expect.any(String),
    namesakes: ['first', 'second'].map((id) => ({ id, deletedAt: expect.any(String) })),
  });
  expect((await receiver.api('/users/wangwei/deletion')).status).toBe(409);
  expect((await receiver.api('/users/nobody/deletion')).status).toBe(404);

  const { stdout } = await command(receiver, 'erase third second');
  expect(stdout).toContain('Erased third, 王伟 (wangwei), from 2 events');
  expect(new Set(stdout.match(/run: erase .*/g))).toEqual(new Set(['run: erase first']));
  expect((await post(receiver, '/users/first/erase')).body).toEqual({
    id: 'first',
    events: 2,
    refusals: 0,
    namesakes: [],
  });
  expect((await receiver.api('/users/first/deletion')).body.name).toBeNull();
  expect(JSON.stringify(receiver.logs)).not.toContain('王伟');
});
