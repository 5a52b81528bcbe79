import assert from 'node:assert/strict';
import { startCluster } from '../scripts/postgres-cluster.js';
import { median, sendCreates } from './load.js';
import { countRows, newSqliteUrl, start, startOurs } from './servers.js';
import { printTable } from './table.js';

const WARM_UP = 3000;
const ROUNDS = 5;
const EVENTS_A_ROUND = { 1: 1000, 32: 3000 };

async function contenders(postgresUrl) {
  const [baselineUrl, sqliteUrl] = [newSqliteUrl(), newSqliteUrl()];
  const ours = async (name, url) => ({
    name,
    url,
    table: 'oneaccess_users',
    ...(await startOurs(url)),
  });
  const baseline = await start(['bench/baseline.server.js'], { DATABASE_URL: baselineUrl });
  return [
    { name: 'limit', ...(await start(['bench/limit.server.js'])) },
    { name: 'baseline', url: baselineUrl, table: 'users', ...baseline },
    await ours('ours, SQLite', sqliteUrl),
    ...(postgresUrl ? [await ours('ours, PostgreSQL', postgresUrl)] : []),
  ];
}

async function compare(connections, postgresUrl) {
  const events = EVENTS_A_ROUND[connections];
  const servers = await contenders(postgresUrl);
  const results = servers.map(() => []);
  for (const { port } of servers) await sendCreates(port, WARM_UP, connections);
  // Taking turns spreads the machine's noise over all of them.
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const [index, { port }] of servers.entries()) {
      results[index].push(await sendCreates(port, events, connections));
    }
  }
  const figure = (index, name) => median(results[index].map((result) => result[name]));
  const rows = [];
  for (const [index, { name, url, table, stop }] of servers.entries()) {
    rows.push({
      server: name,
      'events/s': figure(index, 'rate'),
      'p50 ms': figure(index, 'p50'),
      'p99 ms': figure(index, 'p99'),
      'peak MB': await stop(),
      '× baseline': figure(index, 'rate') / figure(1, 'rate'),
      '× limit': figure(index, 'rate') / figure(0, 'rate'),
    });
    if (url) assert.equal(await countRows(url, table), WARM_UP + ROUNDS * events);
  }
  printTable(`Connections: ${connections}. Median of ${ROUNDS} rounds of ${events} creates.`, rows);
}

export async function throughput() {
  for (const connections of [1, 32]) {
    const cluster = await startCluster().catch((error) => {
      console.log(`PostgreSQL is left out, since no server could be started: ${error.message}`);
    });
    await compare(connections, cluster?.url).finally(() => cluster?.remove());
  }
}
