import { post, remove } from '../../access/leavers/support.js';
import { sql } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';

const PEOPLE = [
  { id: 'wang', username: 'w1', lastName: '王', firstName: '伟', mobile: '+86-138 0013 8000' },
  { id: 'emile', username: 'EZola', lastName: 'Zola', firstName: 'Émile', mobile: '13900139000' },
  { id: 'li', username: 'li_na', name: '李娜', email: 'Li.Na@Example.com' },
  { id: 'yang', username: 'y1', name: '杨 英芳' },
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
  ＥＺｏｌａ: ['emile'],
  李娜: ['li'],
  '李　娜': ['li'],
  杨英芳: ['yang'],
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

  await remove(receiver, 'wang', 'emile', 'li', 'yang');
  expect(await search('/deleted-users?q=')).toEqual(FINDS);
  expect(await search('/events?deletedUser=')).toEqual(FINDS);
  expect(Object.values(await search('/users?q=')).flat()).toEqual([]);
  await post(receiver, '/users/li/erase');
  expect(await receiver.list('/events?deletedUser=li')).toEqual([]);
});

it('finds a user by id, and a leaver whose events have passed their retention', async () => {
  const receiver = await startReceiver();
  await receiver.accept('UPDATE_USER', { id: 'A-17', username: 'li.na' });
  expect(await receiver.list('/users?q=A-17')).toHaveLength(1);
  await remove(receiver, 'A-17');
  await sql(receiver.databaseUrl, 'DELETE FROM oneaccess_events');
  for (const q of ['A-17', 'LI.N'])
    expect(await receiver.list(`/deleted-users?q=${q}`)).toMatchObject([{ username: 'li.na' }]);
});
