import { pageTimes } from './pages.js';
import { newSqliteUrl, sql, startOurs } from './servers.js';

/** Filled by SQL, a second apart and four for each user. An operator made the oldest 200, and the receiver the rest. */
async function trailOf(size) {
  const url = newSqliteUrl();
  await (await startOurs(url)).stop();
  await sql(
    url,
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${size})
     INSERT INTO oneaccess_trail (at, actor, via, action, handler, user_id, details, outcome)
     SELECT strftime('%FT%H:%M:%fZ', 'now', (i - ${size}) || ' seconds'),
       IIF(i > 200, 'receiver', 'dana'), IIF(i > 200, 'receiver', 'api'),
       IIF(i > 200, 'account.open', 'handler.push'), 'crm', 'id-' || (i % ${size / 4}),
       '{"cause":"CREATE_USER","accountId":"' || i || '"}', 'done'
     FROM n`,
  );
  const server = await startOurs(url);
  const until = new Date(Date.now() - size * 500).toISOString();
  return { server, until, cursor: (await server.api(`/trail?until=${until}`)).nextCursor };
}

export function trail() {
  return pageTimes('A page of the trail.', '/trail', trailOf, {
    newest: [() => '', 100],
    'until the middle': [({ until }) => `until=${until}`, 100],
    'the page after that': [({ until, cursor }) => `until=${until}&cursor=${cursor}`, 100],
    'one actor, among the oldest': [() => 'actor=dana', 100],
    'one user, by the receiver': [() => 'userId=id-500&actor=receiver', 4],
  });
}
