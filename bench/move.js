import assert from 'node:assert/strict';
import { startCluster } from '../scripts/postgres-cluster.js';
import { fill } from './scale.js';
import { countRows, DRIVERS, MAIN, newSqliteUrl, run, sql, startOurs } from './servers.js';
import { printTable } from './table.js';

const USERS = 100_000;

async function moveOf(direction, from, to, driver) {
  const startedAt = performance.now();
  const settings = { DATABASE_URL: from, ONEACCESS_SQLITE_DRIVER: driver };
  const peak = await run([MAIN, 'move', '--to', to], settings).ended;
  const seconds = (performance.now() - startedAt) / 1000;
  assert.equal(await countRows(to, 'oneaccess_events'), USERS);
  return { direction, driver, seconds, 'peak MB': peak };
}

export async function move() {
  // By callbacks, so that each user has an event, a receipt and a membership.
  const source = newSqliteUrl();
  const server = await startOurs(source);
  await fill(server, USERS);
  await server.stop();

  const cluster = await startCluster();
  const rows = [];
  try {
    for (const driver of DRIVERS) {
      await sql(cluster.url, `CREATE DATABASE ${driver}`);
      const postgres = new URL(`/${driver}`, cluster.url).href;
      rows.push(await moveOf('to PostgreSQL', source, postgres, driver));
      rows.push(await moveOf('to SQLite', postgres, newSqliteUrl(), driver));
    }
  } finally {
    await cluster.remove();
  }
  printTable(`A move of ${USERS} users with their events.`, rows);
}
