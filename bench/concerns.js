import assert from 'node:assert/strict';
import { directoryOf } from './scale.js';
import { run, sql } from './servers.js';
import { printTable } from './table.js';

/** Even the smaller has more of each thing than a concern counts, so both do the same work. */
const SIZES = [
  { users: 10_000, backlog: 10_000 },
  { users: 1_000_000, backlog: 100_000 },
];

/** Leavers of a day ago, whose deliveries to a handler that is gone are pending, held or failed. */
const backlogOf = (size) => [
  `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${size}),
     entry (i, at) AS (SELECT i, strftime('%FT%H:%M:%fZ', 'now', '-1 day') FROM n)
   INSERT INTO oneaccess_leavers (id, sequence, user_id, how, source, sent_at, received_at, brake)
   SELECT printf('%s %016d', at, i), i, 'id-' || i, 'deleted', 'callback', at, at,
     IIF(i * 3 / ${size} = 1, 'held', NULL) FROM entry`,
  `INSERT INTO oneaccess_revocations (leaver, handler, status, at)
   SELECT id, 'crm',
     COALESCE(brake, IIF(sequence * 2 < ${size}, 'pending', 'failed')), received_at FROM oneaccess_leavers`,
  'INSERT OR IGNORE INTO oneaccess_handlers (id) SELECT DISTINCT handler FROM oneaccess_revocations',
  `INSERT INTO oneaccess_deliveries (handler, kind, lane, leaver, status, attempts, created_at)
   SELECT handler, 'replay', leaver, leaver, status, 1, at FROM oneaccess_revocations`,
];

/** As many as are ever stored. Each has been made up for, which takes a look at the journal to know. */
const REFUSALS = `INSERT INTO oneaccess_refusals (id, at, type, subject_id, code, cause)
  SELECT rowid, '2020-01-01T00:00:00.000Z', 'UPDATE_USER', id, '500', '' FROM oneaccess_users LIMIT 10000`;

async function timeOf(DATABASE_URL, expected) {
  const { ended, output } = run(['bench/concerns.reader.js'], { DATABASE_URL });
  await ended;
  const { kinds, ms } = JSON.parse(output());
  assert.deepEqual(kinds, expected);
  return ms;
}

export async function concerns(sizes = SIZES) {
  const raised = ['mass-removal', 'leaver-overdue', 'delivery-failed', 'handler-missing'];
  const rows = [];
  for (const { users, backlog } of sizes) {
    const { url } = await directoryOf(users);
    const healthy = await timeOf(url, []);
    await sql(url, ...backlogOf(backlog));
    const behind = await timeOf(url, raised);
    await sql(url, REFUSALS);
    rows.push({
      users,
      backlog,
      'healthy, ms': healthy,
      'with the backlog, ms': behind,
      'and 10,000 old refusals, ms': await timeOf(url, raised),
    });
  }
  printTable('Working out the concerns.', rows);
}
