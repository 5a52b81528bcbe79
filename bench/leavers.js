import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { besideCallbacks, median, sendCreates, sendDeletes } from './load.js';
import { pageTimes } from './pages.js';
import { directoryOf } from './scale.js';
import { newSqliteUrl, PREVIOUS, sql, startOurs, startPrevious, until } from './servers.js';
import { printTable } from './table.js';

const ONEACCESS_HANDLERS = resolve('bench/handlers.js');
const ROUNDS = 11;

const drained = ({ api }) =>
  until(async () => (await api('/deliveries?limit=1')).items.length === 0);

/** Filled by SQL, a second apart and with two handlers each. Only the oldest 200 are open. */
async function ledgerOf(size) {
  const url = newSqliteUrl();
  await (await startOurs(url)).stop();
  await sql(
    url,
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${size}),
       entry (i, at) AS (SELECT i, strftime('%FT%H:%M:%fZ', 'now', (i - ${size}) || ' seconds') FROM n)
     INSERT INTO oneaccess_leavers (id, sequence, user_id, username, how, source, sent_at, received_at)
     SELECT printf('%s %016d', at, i), i, 'id-' || i, 'user' || i, 'deleted', 'callback', at, at FROM entry`,
    `INSERT INTO oneaccess_revocations (leaver, handler, status, at)
     SELECT id, column1, IIF(sequence > 200, 'done', 'failed'), received_at
     FROM oneaccess_leavers, (VALUES ('crm'), ('mail')) ORDER BY 1, 2`,
    'INSERT OR IGNORE INTO oneaccess_handlers (id) SELECT DISTINCT handler FROM oneaccess_revocations',
    `INSERT INTO oneaccess_deliveries (handler, kind, lane, leaver, status, attempts, created_at)
     SELECT handler, 'replay', leaver, leaver, status, 1, at FROM oneaccess_revocations WHERE status = 'failed'`,
  );
  const until = new Date(Date.now() - size * 500).toISOString();
  return { until, server: await startOurs(url) };
}

function pages() {
  return pageTimes('A page of the ledger.', '/leavers', ledgerOf, {
    newest: [() => '', 100],
    'until the middle': [({ until }) => `until=${until}`, 100],
    'open, among the oldest': [() => 'open=true', 100],
    'one username': [() => 'username=user5000', 1],
  });
}

async function deletes() {
  const servers = {
    ...(PREVIOUS && { previous: await startPrevious(newSqliteUrl(), { ONEACCESS_HANDLERS }) }),
    'limit off': await startOurs(newSqliteUrl(), {
      ONEACCESS_HANDLERS,
      ONEACCESS_LEAVER_LIMIT: 'off',
    }),
    'limit on': await startOurs(newSqliteUrl(), {
      ONEACCESS_HANDLERS,
      ONEACCESS_LEAVER_LIMIT: '10000/1s',
    }),
  };
  const results = Object.entries(servers).map(([name, server]) => ({
    name,
    server,
    creates: [],
    deletes: [],
  }));
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const { server, creates, deletes } of results) {
      const { ids, p50 } = await sendCreates(server.port, 300, 1);
      creates.push(p50);
      deletes.push((await sendDeletes(server.port, ids, 1)).p50);
    }
  }
  for (const { server } of results) await server.stop();
  printTable(
    'One event at a time, with an empty handler.',
    results.map(({ name, creates, deletes }) => ({
      server: name,
      'create, ms': median(creates),
      'delete, ms': median(deletes),
    })),
  );
}

async function massRemoval(size) {
  const { url } = await directoryOf(size);
  const server = await startOurs(url, { ONEACCESS_HANDLERS, ONEACCESS_LEAVER_LIMIT: '50/1h' });
  const ids = (await sql(url, `SELECT id FROM oneaccess_users LIMIT ${size}`)).map(({ id }) => id);
  const { rate } = await sendDeletes(server.port, ids, 32);
  const look = await besideCallbacks(server.port, () => server.api('/mass-removal'));
  assert.equal(look.result.held, size - 50);
  const release = await besideCallbacks(server.port, () =>
    server.api('/mass-removal/release', 'POST').then(() => drained(server)),
  );
  assert.deepEqual((await server.api('/leavers?open=true')).items, []);
  return {
    people: size,
    'deletes/s': rate,
    'GET /mass-removal, s': look.seconds,
    'release and delivery, s': release.seconds,
    'slowest callback, ms': Math.max(look.slowest, release.slowest),
    'peak MB': await server.stop(),
  };
}

export async function leavers() {
  await pages();
  await deletes();
  printTable('A mass removal.', [await massRemoval(10_000), await massRemoval(50_000)]);
}
