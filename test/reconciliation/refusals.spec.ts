import { countRows, lockDatabase, sql } from '../support/database.js';
import { startReceiver } from '../support/receiver.js';
import { eventually, range } from '../support/wait.js';

const stored = (url: string, count: number) =>
  eventually(async () => expect(await countRows(url, 'oneaccess_refusals')).toBe(count));

it('keeps whom a refusal was about and no more, past a restart, until a later event resolves it', async () => {
  const first = await startReceiver();
  const bad = { name: 'x'.repeat(300), email: 'private@example.com', password: 'private' };
  await first.senderWith({ algorithm: 'ECB' }).send('CHECK_URL', 'x');
  await first.send('CREATE_USER', { ...bad, username: 'li.wei' });
  await first.send('CREATE_ORGANIZATION', { ...bad, code: 'RD' });
  await first.send('UPDATE_USER', { id: 'u' });
  await first.send('UPDATE_ORGANIZATION', { id: 'u' });
  await first.send('CHECK_URL', 'x');
  await first.stop();
  expect(
    JSON.stringify(await sql(first.databaseUrl, 'SELECT * FROM oneaccess_refusals')),
  ).not.toMatch(/private|xxx/);

  const { list, accept, api } = await startReceiver({ databaseUrl: first.databaseUrl });
  expect((await api('/overview')).body.lastUrlCheckAt).toEqual(expect.any(String));
  expect(await list('/refusals?resolved=false')).toMatchObject([
    { type: 'UPDATE_ORGANIZATION', subjectId: 'u' },
    { type: 'UPDATE_USER', subjectId: 'u', code: '404', resolvedAt: null },
    { organizationCode: 'RD' },
    { username: 'li.wei', cause: expect.stringContaining('name is longer') },
  ]);
  await accept('CREATE_USER', { username: 'li.wei' });
  await accept('CREATE_ORGANIZATION', { code: 'RD', name: 'R&D' });
  await accept('DELETE_USER', { id: 'u' });
  expect(await list('/refusals?resolved=false')).toMatchObject([{ type: 'UPDATE_ORGANIZATION' }]);
  const resolved = await list('/refusals?resolved=true', 2);
  expect([resolved.length, resolved[0].resolvedAt]).toEqual([
    4,
    (await list('/events')).at(-1).receivedAt,
  ]);
});

it('shows requests without the token, which write nothing and push nothing out', async () => {
  const { send, senderWith, list, databaseUrl } = await startReceiver();
  await send('UPDATE_USER', { id: 'real' });
  await Promise.all(range(110).map(() => senderWith({ token: 'wrong' }).send('CHECK_URL', 'x')));
  await stored(databaseUrl, 1);
  expect(await list('/refusals')).toMatchObject([
    ...Array(10).fill({ cause: 'Invalid request!' }),
    { subjectId: 'real' },
  ]);
});

it('stores what was refused during an outage, once that is over', async () => {
  const { send, list, databaseUrl } = await startReceiver();
  const unlock = await lockDatabase(databaseUrl);
  expect((await send('DELETE_USER', { id: 'leaver' })).code).toBe('500');
  await unlock();
  await stored(databaseUrl, 1);
  expect(await list('/refusals')).toMatchObject([{ subjectId: 'leaver', code: '500' }]);
});

it('ends with its cap, and with retention', async () => {
  const { send, databaseUrl } = await startReceiver();
  await sql(
    databaseUrl,
    `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10005)
     INSERT INTO oneaccess_refusals (id, at, code, cause) SELECT i, '2000', '400', 'old' FROM n`,
  );
  await send('UPDATE_USER', { id: 'new' });
  await stored(databaseUrl, 10_000);
  await startReceiver({ databaseUrl });
  await stored(databaseUrl, 1);
});
