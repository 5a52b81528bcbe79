import { jest } from '@jest/globals';
import { databaseLocation } from '../../../src/platform/config/parsers.js';
import { Database } from '../../../src/platform/database/database.js';
import { DirectoryService } from '../../../src/records/directory/directory.service.js';
import { UserEntity } from '../../../src/records/directory/entities/user.entity.js';
import { afterTest } from '../../support/cleanup.js';
import { migratedDatabase, POSTGRES_URL } from '../../support/database.js';
import { sharedReceiver } from '../../support/receiver.js';
import { range } from '../../support/wait.js';

const receiver = sharedReceiver();

it('finds users by exact email, mobile and attribute', async () => {
  const { accept, list, api } = receiver;
  const odd = `a'."%_$[0]?:q`;
  const users = {
    a: {
      email: 'Li@Example.com',
      mobile: '138',
      no: '0417',
      level: 3,
      remote: true,
      skills: ['Go', 7],
      [odd]: '"\\%',
    },
    b: {
      email: 'ali@example.com',
      mobile: '1380',
      no: 417,
      nested: { no: '0417' },
      skills: 'Golang',
      level: 3.5,
    },
    c: { email: 'MÜLLER@example.com', remote: 'true', organizationId: 'x', level: 1 },
  };
  for (const [id, fields] of Object.entries(users))
    await accept('UPDATE_USER', { id, username: id, ...fields });
  const cases: [Record<string, string>, string][] = [
    [{ email: 'li@example.COM' }, 'a'],
    [{ email: 'müller@example.com' }, 'c'],
    [{ email: 'üller@example.com' }, ''],
    [{ email: '%' }, ''],
    [{ mobile: '138' }, 'a'],
    [{ 'attribute.no': '0417' }, 'a'],
    [{ 'attribute.no': '417' }, 'b'],
    [{ 'attribute.level': '3' }, 'a'],
    [{ 'attribute.level': '3.5' }, 'b'],
    [{ 'attribute.remote': 'true' }, 'ac'],
    [{ 'attribute.remote': 'true', 'attribute.level': '1' }, 'c'],
    [{ 'attribute.remote': 'true', organizationId: 'x', recursive: 'true' }, 'c'],
    [{ 'attribute.skills': 'Go' }, 'a'],
    [{ 'attribute.skills': 'go' }, ''],
    [{ 'attribute.skills': '7' }, 'a'],
    [{ 'attribute.nested': '0417' }, ''],
    [{ 'attribute.__proto__': 'x' }, ''],
    [{ [`attribute.${odd}`]: '"\\%' }, 'a'],
  ];
  for (const [filter, ids] of cases) {
    const found = await list(`/users?${new URLSearchParams(filter)}`, 1);
    expect([filter, found.map(({ id }) => id).join('')]).toEqual([filter, ids]);
  }
  for (const path of [
    '/users?attribute.a=1&attribute.a=2',
    '/users?attribute.%00=1',
    '/organizations?attribute.a=1',
  ]) {
    expect((await api(path)).status).toBe(400);
  }
});

it('narrows a look-up by whether the user is disabled', async () => {
  const { accept, list } = receiver;
  await accept('UPDATE_USER', { id: 'a', username: 'a', mobile: '1' });
  await accept('UPDATE_USER', { id: 'b', username: 'b', mobile: '1', disabled: true });
  expect(await list('/users?mobile=1&disabled=false')).toMatchObject([{ id: 'a' }]);
  expect(await list('/users?mobile=1&disabled=true')).toMatchObject([{ id: 'b' }]);
});

it.each(['username', 'email', 'mobile'])('looks a user up in the index on %s', async (name) => {
  const database = await Database.open(databaseLocation(await migratedDatabase()), [UserEntity]);
  afterTest(() => database.onApplicationShutdown());
  // PostgreSQL goes by its statistics, which must show that a value is rare.
  await database.write(async (transaction) => {
    await transaction.query(
      `WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 2000)
       INSERT INTO oneaccess_users (id, username, email, mobile, disabled, attributes,
         organization_ids, created_at, updated_at, last_event_at, search_text)
       SELECT 'u' || n, 'u' || n, 'u' || n, 'u' || n, n % 2 = 0, '{}', '[]', '', '', '', '' FROM numbers`,
    );
    if (POSTGRES_URL) await transaction.query('ANALYZE oneaccess_users');
  });
  const { reader } = database;
  const queries = jest.spyOn(reader.logger, 'logQuery');
  for (const disabled of [undefined, false, true]) {
    await new DirectoryService(database).listUsers({ [name]: 'u1', disabled });
    const [query, values] = queries.mock.lastCall!;
    const plan = await reader.query(`EXPLAIN ${POSTGRES_URL ? '' : 'QUERY PLAN'} ${query}`, values);
    expect(JSON.stringify(plan)).toContain(`oneaccess_users_${name}`);
  }
});

it("lists an organization's ancestors, root first, as far as they are known", async () => {
  const { accept, api } = receiver;
  for (const [id, parentId] of ['cb', 'ba', 'az'])
    await accept('UPDATE_ORGANIZATION', { id, name: id, parentId });
  expect((await api('/organizations/c/ancestors')).body).toMatchObject({
    items: [{ id: 'a' }, { id: 'b' }],
  });
  expect((await api('/organizations/a/ancestors')).body).toEqual({ items: [] });
  expect((await api('/organizations/z/ancestors')).status).toBe(404);
});

it('pages a subtree whole, however its members are spread and shared', async () => {
  const { accept, list } = receiver;
  for (const id of ['large', 'small', 'late'])
    await accept('UPDATE_ORGANIZATION', { id, name: id, parentId: 'top' });
  const users = range(40).map((n) => ({
    id: `u${n + 10}`,
    username: `u${n}`,
    organizationIds: [
      'unknown',
      ...(n % 2 && n < 30 ? ['large'] : []),
      ...(n % 7 ? [] : ['small']),
      ...(n > 32 ? ['late'] : []),
    ],
  }));
  await Promise.all(users.map((user) => accept('UPDATE_USER', user)));
  const members = users.filter(({ organizationIds }) => organizationIds.length > 1);
  for (const filter of ['organizationId=top&recursive=true', 'orphaned=false']) {
    for (const limit of [1, 2, 5, 14, 100]) {
      const found = await list(`/users?${filter}`, limit);
      expect(found.map(({ id }) => id)).toEqual(members.map(({ id }) => id));
    }
  }
});
