import assert from 'node:assert/strict';
import { startCluster } from '../scripts/postgres-cluster.js';
import { sendCreates } from './load.js';
import { fill } from './scale.js';
import { countRows, newSqliteUrl, PREVIOUS, startOurs, startPrevious } from './servers.js';
import { printTable } from './table.js';

const USERS = 100_000;

async function migrateBeside(database, DATABASE_URL) {
  const previous = await startPrevious(DATABASE_URL);
  await fill(previous, USERS);
  let [isStarting, callbacks, slowest] = [true, 0, 0];
  const starting = startOurs(DATABASE_URL).finally(() => (isStarting = false));
  for (; isStarting; callbacks += 1) {
    slowest = Math.max(slowest, (await sendCreates(previous.port, 1, 1)).p99);
  }
  const servers = [previous, await starting];
  await Promise.all(servers.map(({ port }) => sendCreates(port, 1000, 8)));
  await Promise.all(servers.map(({ stop }) => stop()));
  assert.equal(await countRows(DATABASE_URL, 'oneaccess_users'), USERS + callbacks + 2000);
  return { database, 'callbacks meanwhile': callbacks, 'slowest, ms': slowest };
}

/** The release in PREVIOUS takes callbacks while ours migrates their database. Each must get 200. */
export async function upgrade() {
  if (!PREVIOUS) return console.log('The upgrade is left out, since PREVIOUS is not set.');
  const rows = [await migrateBeside('SQLite', newSqliteUrl())];
  const cluster = await startCluster();
  rows.push(await migrateBeside('PostgreSQL', cluster.url).finally(cluster.remove));
  return printTable('Migrating 100,000 users beside the previous release.', rows);
}
