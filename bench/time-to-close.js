// From a leaver's callback to the closed account, while something else is going on.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startCluster } from '../scripts/postgres-cluster.js';
import { median, sendCreates, sendDeletes } from './load.js';
import { newSqliteUrl, sql, startOurs, until } from './servers.js';
import { startSystem } from './stand-in-system.js';
import { printTable } from './table.js';

const CLOCK_STEP_MS = 30_000;
const OUTAGE_MS = 3 * 3_600_000;

const drained = ({ api }) =>
  until(async () => (await api('/deliveries?limit=1')).items.length === 0);

/** A service whose users have their accounts. The brake is off, and all else is as by default. */
async function staffed(newUrl, count) {
  const system = await startSystem();
  const server = await startOurs(await newUrl(), {
    ONEACCESS_HANDLERS: resolve('bench/time-to-close.handlers.js'),
    ONEACCESS_LEAVER_LIMIT: 'off',
    SYSTEM_URL: system.url,
    CLOCK_STEP_MS,
  });
  const { ids } = await sendCreates(server.port, count, 8);
  await drained(server);
  Object.assign(system, { calls: 0, refused: 0 });
  return { system, server, ids };
}

async function secondsUntilClosed({ closedAt }, ids, since) {
  await until(() => ids.every((id) => closedAt.has(id)));
  return (Math.max(...ids.map((id) => closedAt.get(id))) - since) / 1000;
}

async function behindFullSync(newUrl) {
  const { system, server, ids } = await staffed(newUrl, 10);
  system.delayMs = 50;
  async function oneByOne(leavers) {
    const seconds = [];
    for (const id of leavers) {
      await sleep(500);
      const sentAt = performance.now();
      await sendDeletes(server.port, [id], 1);
      seconds.push(await secondsUntilClosed(system, [id], sentAt));
    }
    return seconds;
  }
  const idle = await oneByOne(ids.slice(0, 5));
  await sendCreates(server.port, 10_200, 32);
  const behind = await oneByOne(ids.slice(5));
  const [{ pending }] = (await server.api('/handlers')).items;
  await server.stop();
  return {
    'idle, s': median(idle),
    'joiners waiting': String(pending),
    'behind them, s': median(behind),
    'slowest, s': Math.max(...behind),
  };
}

async function underRateLimit(newUrl) {
  const { system, server, ids } = await staffed(newUrl, 200);
  await sleep(1000);
  system.callsASecond = 20;
  const sentAt = performance.now();
  await sendDeletes(server.port, ids, 8);
  const seconds = await secondsUntilClosed(system, ids, sentAt);
  await drained(server);
  const confirmed = (performance.now() - sentAt) / 1000;
  await server.stop();
  return {
    'all closed, s': seconds,
    'all read back, s': confirmed,
    calls: system.calls,
    refused: system.refused,
  };
}

async function afterOutage(newUrl, leavers, joiners) {
  const { system, server, ids } = await staffed(newUrl, leavers);
  system.isDown = true;
  if (joiners > 0) await sendCreates(server.port, joiners, 8);
  await sendDeletes(server.port, ids, 8);
  for (let passed = 0; passed < OUTAGE_MS; passed += CLOCK_STEP_MS) {
    server.signal('SIGUSR2');
    // Longer than a worker takes to notice that something has come due.
    await sleep(300);
  }
  // The worst moment to come back is just after a try.
  const { refused } = system;
  await until(() => system.refused > refused);
  system.isDown = false;
  const backAt = performance.now();
  const seconds = await secondsUntilClosed(system, ids, backAt);
  await drained(server);
  const all = (performance.now() - backAt) / 1000;
  assert.equal(system.size(), leavers + joiners);
  await server.stop();
  return {
    leavers,
    joiners,
    'calls while down': system.refused,
    'leavers closed, s': seconds,
    'all done, s': all,
  };
}

export async function timeToClose() {
  const cluster = await startCluster();
  const stores = Object.entries({
    SQLite: newSqliteUrl,
    async PostgreSQL() {
      const name = `bench_${randomUUID().slice(0, 8)}`;
      await sql(cluster.url, `CREATE DATABASE ${name}`);
      return new URL(`/${name}`, cluster.url).href;
    },
  });
  async function onEachStore(measure) {
    const rows = [];
    for (const [store, newUrl] of stores) rows.push({ store, ...(await measure(newUrl)) });
    return rows;
  }
  try {
    printTable('A full sync, at 50 ms a call.', await onEachStore(behindFullSync));
    printTable('200 leavers, at 20 calls a second.', await onEachStore(underRateLimit));
    // These mostly wait, so they run side by side.
    const outages = stores.flatMap(([store, newUrl]) =>
      [afterOutage(newUrl, 1, 0), afterOutage(newUrl, 50, 500)].map(async (figures) => ({
        store,
        ...(await figures),
      })),
    );
    printTable("After three hours' outage, by a clock that is moved.", await Promise.all(outages));
  } finally {
    await cluster.remove();
  }
}
