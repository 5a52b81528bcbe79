import assert from 'node:assert/strict';
import { startCluster } from '../scripts/postgres-cluster.js';
import { median, sendCreates } from './load.js';
import {
  countRows,
  DRIVERS,
  newSqliteUrl,
  PREVIOUS,
  sql,
  start,
  startOurs,
  startPrevious,
} from './servers.js';
import { printTable } from './table.js';

const WARM_UP = 3000;
const ROUNDS = 11;
const EVENTS_A_ROUND = { 1: 500, 32: 2000 };

async function contenders(connections, postgresUrl) {
  // Many connections can share a sync, so there the limit is the receiver that stores nothing.
  const limit = connections === 1 ? { JOURNAL: 'events.jsonl' } : {};
  const servers = [{ name: 'limit', ...(await start(['bench/limit.server.js'], limit)) }];
  for (const name of DRIVERS.includes('builtin') ? ['baseline', 'plain'] : ['baseline']) {
    const url = newSqliteUrl();
    const server = await start([`bench/${name}.server.js`], { DATABASE_URL: url });
    servers.push({ name, url, table: 'users', ...server });
  }
  const add = async (name, launch, url, settings) =>
    servers.push({ name, url, table: 'oneaccess_users', ...(await launch(url, settings)) });
  for (const driver of DRIVERS) {
    const settings = { ONEACCESS_SQLITE_DRIVER: driver };
    if (PREVIOUS) await add(`previous, ${driver}`, startPrevious, newSqliteUrl(), settings);
    await add(driver, startOurs, newSqliteUrl(), settings);
  }
  if (postgresUrl && PREVIOUS) {
    await sql(postgresUrl, 'CREATE DATABASE previous');
    await add('previous, PostgreSQL', startPrevious, new URL('/previous', postgresUrl).href);
  }
  if (postgresUrl) await add('PostgreSQL', startOurs, postgresUrl);
  return servers;
}

async function compare(connections, postgresUrl) {
  const events = EVENTS_A_ROUND[connections];
  const servers = await contenders(connections, postgresUrl);
  const results = servers.map(() => []);
  // On as many connections as the rounds: a burst shares its commits, and would leave their code cold.
  for (const { port } of servers) await sendCreates(port, WARM_UP, connections);
  // Taking turns spreads the machine's noise over all of them.
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const [index, { port }] of servers.entries()) {
      results[index].push(await sendCreates(port, events, connections));
    }
  }
  const figure = (index, name) => median(results[index].map((result) => result[name]));
  // Round by round, since the disk's sync time swings.
  const ratio = (index, name) => {
    const other = results[servers.findIndex((server) => server.name === name)];
    return other ? median(results[index].map(({ rate }, round) => rate / other[round].rate)) : '';
  };
  const rows = [];
  for (const [index, { name, url, table, stop }] of servers.entries()) {
    rows.push({
      server: name,
      'events/s': figure(index, 'rate'),
      'p50 ms': figure(index, 'p50'),
      'p99 ms': figure(index, 'p99'),
      'peak MB': await stop(),
      '× baseline': ratio(index, 'baseline'),
      '× plain': ratio(index, 'plain'),
      '× previous': ratio(index, `previous, ${name}`),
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
