import { rmSync, statSync } from 'node:fs';
import { besideCallbacks, median, sendDeletes } from './load.js';
import { directoryOf } from './scale.js';
import { DRIVERS, MAIN, run, startOurs } from './servers.js';
import { printTable } from './table.js';

const ROUNDS = 3;

/** Each gives the peak memory of a process of its own, if it has one. */
const WAYS = {
  command: (id, _, settings) => run([MAIN, 'erase', id], settings).ended,
  route: async (id, server) => void (await server.api(`/users/${id}/erase`, 'POST')),
};

async function erasuresOf(size, driver, way) {
  const { url, users } = await directoryOf(size);
  const path = url.slice('sqlite:'.length);
  const settings = { DATABASE_URL: url, ONEACCESS_SQLITE_DRIVER: driver };
  const megabytes = statSync(path).size / 2 ** 20;
  const server = await startOurs(url, settings);
  const rounds = [];
  for (const { id } of users.slice(-ROUNDS)) {
    await sendDeletes(server.port, [id], 1);
    rounds.push(await besideCallbacks(server.port, () => WAYS[way](id, server, settings)));
  }
  const servicePeak = await server.stop();
  rmSync(path);
  return {
    users: size,
    'file, MB': megabytes,
    driver,
    by: way,
    seconds: median(rounds.map(({ seconds }) => seconds)),
    'slowest callback, s': Math.max(...rounds.map(({ slowest }) => slowest)) / 1000,
    'peak MB': Math.max(...rounds.map(({ result }) => result ?? servicePeak)),
  };
}

export async function erasure() {
  const rows = [];
  for (const size of [100_000, 1_000_000]) {
    for (const driver of DRIVERS) {
      for (const way of Object.keys(WAYS)) rows.push(await erasuresOf(size, driver, way));
    }
  }
  printTable(`Erasure of one user, ${ROUNDS} times.`, rows);
}
