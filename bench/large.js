import { resolve } from 'node:path';
import { besideCallbacks } from './load.js';
import { directoryOf } from './scale.js';
import { MAIN, run, startOurs, until } from './servers.js';
import { printTable } from './table.js';

async function backfillOf(size) {
  const { url: DATABASE_URL } = await directoryOf(size);
  const server = await startOurs(DATABASE_URL, {
    ONEACCESS_HANDLERS: resolve('bench/handlers.js'),
  });
  const { seconds, slowest } = await besideCallbacks(server.port, async () => {
    await run([MAIN, 'backfill', 'bench'], { DATABASE_URL }).ended;
    await until(async () => !(await server.api('/handlers')).items[0].backfill.running, 3_600_000);
  });
  return { users: size, seconds, 'peak MB': await server.stop(), 'slowest callback, ms': slowest };
}

export async function large() {
  printTable('A backfill of a large directory, in the service.', [
    await backfillOf(100_000),
    await backfillOf(1_000_000),
  ]);
}
