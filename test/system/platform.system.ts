import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync, statfsSync, statSync, writeFileSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { freePort } from '../../scripts/postgres-cluster.js';
import { httpRequest } from '../../src/platform/common/http-request.js';
import { scratchFolder } from '../support/cleanup.js';
import { clientOf } from '../support/client.js';
import { onSqlite, scratchDatabase } from '../support/database.js';
import { cli, ENV, launch, MAIN, startService } from '../support/service.js';
import { eventually, range } from '../support/wait.js';
import { Load } from './load.js';

/** The built command in a mount namespace of its own, after a shell has prepared that. */
function confined(preparation: string) {
  const script = `set -e; ${preparation}; exec "$0" "$@"`;
  return ['unshare', '--map-root-user', '--mount', 'sh', '-c', script, process.execPath, MAIN];
}

async function answering(port: number) {
  const client = clientOf(`http://127.0.0.1:${port}`);
  await eventually(() => client.accept('CHECK_URL', 'x'));
  return client;
}

onSqlite('on SQLite', () => {
  it('needs nothing writable but the data folder', async () => {
    const data = scratchFolder();
    // Every place where SQLite looks for a temporary folder, the working directory last.
    const program = confined(`mount --bind ${data} ${data}
      for folder in /tmp /var/tmp /usr; do
        mount --rbind $folder $folder; mount -o remount,bind,ro $folder
      done
      cd /usr; ! touch /tmp/probe 2>/dev/null`);
    const service = await startService({ DATABASE_URL: `sqlite:${data}/a.db` }, { program });
    for (let round = 0; round < 20; round += 1) {
      const user = () => ({ username: randomUUID(), notes: 'x'.repeat(2000) });
      await Promise.all(range(64).map(() => service.accept('CREATE_USER', user())));
    }
    const id = await service.accept('CREATE_USER', { username: 'leaver' });
    await service.accept('DELETE_USER', { id });
    expect((await service.api(`/users/${id}/erase`, { method: 'POST' })).status).toBe(200);
    for (const command of [
      ['backup', `${data}/copy.db`],
      ['export', 'users'],
      ['erase', id],
      ['check'],
    ]) {
      const { status, stderr } = await cli(command, { env: service.env, program });
      expect([status, stderr]).toEqual([0, '']);
    }
  });

  it('reports a disk that is really full, until it has room again', async () => {
    const data = scratchFolder();
    const program = confined(
      `mount -t tmpfs -o size=8m tmpfs ${data}; head -c 6000000 /dev/zero >${data}/ballast`,
    );
    const service = await startService({ DATABASE_URL: `sqlite:${data}/a.db` }, { program });
    const load = new Load();
    await load.during([service], () => eventually(() => expect(load.failures).toHaveLength(16)));
    const padding = 'x'.repeat(1000);
    await eventually(async () =>
      expect((await service.send('DELETE_USER', { id: `${Date.now()}`, padding })).code).toBe(
        '500',
      ),
    );
    expect(await service.metrics()).toContain('oneaccess_database_up 0');
    writeFileSync(`/proc/${service.child.pid}/root${data}/ballast`, '');
    expect(await service.metrics()).toContain('oneaccess_database_up 1');
    await load.verify(service);
  });

  it('gives the room back when an erasure fills the disk, and erases once there is enough', async () => {
    const data = scratchFolder();
    const program = confined(`mount -t tmpfs -o size=64m tmpfs ${data}`);
    const service = await startService({ DATABASE_URL: `sqlite:${data}/a.db` }, { program });
    const folder = `/proc/${service.child.pid}/root${data}`;
    const user = () => ({ username: randomUUID(), notes: 'x'.repeat(10_000) });
    const [id] = await Promise.all(range(300).map(() => service.accept('CREATE_USER', user())));
    await service.accept('DELETE_USER', { id });
    const erase = async () => (await service.api(`/users/${id}/erase`, { method: 'POST' })).status;
    expect(await erase()).toBe(200);

    // This leaves room for the temporary file, and for half of the log.
    const { bavail, bsize } = statfsSync(folder);
    const room = Math.floor(statSync(`${folder}/a.db`).size * 1.5);
    writeFileSync(`${folder}/ballast`, Buffer.alloc(bavail * bsize - room));
    expect(await erase()).toBe(503);
    expect(statSync(`${folder}/a.db-wal`).size).toBeLessThan(room / 10);
    await service.accept('CREATE_USER', user());

    writeFileSync(`${folder}/ballast`, '');
    expect(await erase()).toBe(200);
    expect(await service.list('/users')).toHaveLength(300);
  });

  it.each(['json', 'pretty'])(
    'keeps serving while the disk under its %s log is full',
    async (LOG_FORMAT) => {
      const [logs, port] = [scratchFolder(), await freePort()];
      const program = confined(`mount -t tmpfs -o size=16k tmpfs ${logs}; exec >>${logs}/log`);
      const env = { ...ENV, LOG_FORMAT, PORT: `${port}`, DATABASE_URL: await scratchDatabase() };
      const { child } = launch(['serve'], { env, program });
      const [client, load] = [await answering(port), new Load()];
      await load.during([client], () => load.acknowledgedMore(500));
      expect(load.failures).toEqual([]);

      const log = `/proc/${child.pid}/root${logs}/log`;
      writeFileSync(log, '');
      await client.accept('DELETE_USER', { id: 'logged-again' });
      await eventually(() => expect(readFileSync(log, 'utf8')).toContain('logged-again'));
      expect(readFileSync(log, 'utf8').length).toBeLessThan(1000);
    },
  );

  it('is reached by its commands on a port that browsers block', async () => {
    const { env } = await startService({
      PORT: '10080',
      FORWARD_URL: 'http://127.0.0.1:10080/callback',
      FORWARD_SECRET: Buffer.alloc(32).toString('base64'),
    });
    for (const command of [['send', 'CHECK_URL'], ['check'], ['healthcheck']]) {
      expect(await cli(command, { env })).toMatchObject({ status: 0, stderr: '' });
    }
    // It forwards to its own callback, whose refusal has HTTP status 200.
    const options = {
      headers: { authorization: `Bearer ${env.ADMIN_TOKEN}` },
      timeoutMs: 30_000,
    };
    await eventually(async () => {
      const response = await httpRequest('http://127.0.0.1:10080/api/v1/deliveries', options);
      expect(await json(response)).toMatchObject({ items: [] });
    });
  });

  it('has alerts that fire as their tests say, on metrics that exist', async () => {
    execFileSync('promtool', ['test', 'rules', 'test/system/alerts.test.yaml']);
    const metrics = await (await startService()).metrics();
    for (const [name] of readFileSync('deploy/alerts.yaml', 'utf8').matchAll(/oneaccess_\w+/g)) {
      expect(metrics).toContain(name);
    }
  });
});
