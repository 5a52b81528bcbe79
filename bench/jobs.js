import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { OneAccessSender } from 'oneaccess-receiver/protocol';
import { KEYS } from './load.js';
import { MAIN, newSqliteUrl, run, startOurs, until } from './servers.js';
import { printTable } from './table.js';

const userOf = (n) => ({
  id: `id-${n}`,
  username: `user${n}`,
  name: '李伟',
  email: `user${n}@example.com`,
  title: 'Engineer',
});

async function managementApi(size) {
  const server = createServer(({ url }, response) => {
    const first = 100 * new URL(url, 'http://bench').searchParams.get('offset');
    const accounts = Array.from({ length: 100 }, (_, n) => userOf(first + n)).map(
      ({ id, username, name }) => ({ id, account_name: username, name, disabled: false }),
    );
    const isAccounts = url.includes('accounts');
    response.end(
      JSON.stringify(
        isAccounts
          ? { total: size, accounts }
          : { total: 0, organizations: [], access_token: 'bench' },
      ),
    );
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const ONEACCESS_API_URL = `http://127.0.0.1:${server.address().port}`;
  return {
    ONEACCESS_API_URL,
    ONEACCESS_CLIENT_ID: 'a',
    ONEACCESS_CLIENT_SECRET: 'b',
    ONEACCESS_APPLICATION_ID: 'c',
  };
}

async function jobsOf(size) {
  const DATABASE_URL = newSqliteUrl();
  const server = await startOurs(DATABASE_URL, {
    ONEACCESS_HANDLERS: `${process.cwd()}/bench/handlers.js`,
  });
  const sender = new OneAccessSender({ url: `http://127.0.0.1:${server.port}/callback`, ...KEYS });
  const rows = [];
  const send = async (type, message) =>
    assert.equal((await sender.send(type, message)).code, '200');

  /** Times a job while a callback comes every 20 ms. The job gives its peak memory. */
  const measure = async (job, work) => {
    let [isOn, slowest] = [true, 0];
    const callbacks = (async () => {
      for (; isOn; await sleep(20)) {
        const sentAt = performance.now();
        await send('UPDATE_USER', { id: 'ticker', username: 'ticker', disabled: true });
        slowest = Math.max(slowest, performance.now() - sentAt);
      }
    })();
    const startedAt = performance.now();
    const peak = await work().finally(() => (isOn = false));
    const seconds = (performance.now() - startedAt) / 1000;
    await callbacks;
    rows.push({ job, users: size, seconds, 'peak MB': peak, 'slowest callback, ms': slowest });
  };
  const command = (words, more) => () => run([MAIN, ...words], { DATABASE_URL, ...more }).ended;

  const file = `${DATABASE_URL.slice('sqlite:'.length)}.csv`;
  const lines = Array.from({ length: size }, (_, n) => Object.values(userOf(n)));
  writeFileSync(file, [Object.keys(userOf(0)), ...lines].join('\n'));
  await measure('import, CSV', command(['import', 'users', file]));
  // It exits with 0 only if the import was whole.
  await measure('reconcile', command(['reconcile'], await managementApi(size)));
  await measure('export, CSV', command(['export', 'users', '--format', 'csv']));
  await measure(
    'export, xlsx',
    command(['export', 'users', '--format', 'xlsx', '--output', `${file}.xlsx`]),
  );
  await send('DELETE_USER', { id: 'id-0' });
  await until(async () => (await server.api('/deliveries')).items.length === 0);
  await measure('erase', command(['erase', 'id-0']));
  await measure('backfill, in the service', async () => {
    await command(['backfill', 'bench'])();
    await until(async () => !(await server.api('/handlers')).items[0].backfill.running);
    return 0;
  });
  rows.at(-1)['peak MB'] = await server.stop();
  return rows;
}

export async function jobs() {
  const rows = [...(await jobsOf(10_000)), ...(await jobsOf(100_000))];
  printTable(
    'Jobs beside a running service.',
    rows.sort((left, right) => left.job.localeCompare(right.job)),
  );
}
