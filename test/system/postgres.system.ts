import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { startCluster } from '../../scripts/postgres-cluster.js';
import { afterTest } from '../support/cleanup.js';
import { onPostgres, scratchDatabase } from '../support/database.js';
import { cli, ENV, startService } from '../support/service.js';
import { eventually, range } from '../support/wait.js';
import { selfSigned } from './certificate.js';
import { Load } from './load.js';

async function ownCluster(files?: object) {
  const cluster = await startCluster(files);
  afterTest(cluster.remove);
  return cluster;
}

onPostgres('a PostgreSQL server', () => {
  it('that crashes and restarts under load loses nothing', async () => {
    const [cluster, load] = [await ownCluster(), new Load()];
    const service = await startService({ DATABASE_URL: cluster.url });
    const health = async (probe: string) =>
      (await fetch(`${service.origin}/health/${probe}`)).status;
    for (const round of range(2)) {
      await load.during([service], () => load.acknowledgedMore(200 + round).then(cluster.crash));
      expect((await service.send('DELETE_USER', { id: 'a' })).code).toBe('500');
      expect([await health('live'), await health('ready')]).toEqual([200, 503]);
      await cluster.start();
      await eventually(async () => expect(await health('ready')).toBe(200));
    }
    expect(new Set(load.failures)).toEqual(new Set(['500']));
    await load.verify(service);
  });

  it('that falls silent gets callbacks a 500, and is used again afterwards', async () => {
    const url = new URL(await scratchDatabase());
    const [port, sockets] = [Number(url.port), [] as Socket[]];
    const relay = createServer((near) => {
      const far = connect(port, '127.0.0.1');
      sockets.push(near, far);
      near
        .on('error', () => far.destroy())
        .pipe(far)
        .on('error', () => near.destroy())
        .pipe(near);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    afterTest(() => (relay.close(), sockets.forEach((socket) => socket.destroy())));
    url.port = String((relay.address() as AddressInfo).port);
    const service = await startService({ DATABASE_URL: url.href });
    await service.accept('CREATE_USER', { username: 'before' });
    await service.list('/users');

    for (const socket of sockets) socket.unpipe();
    const [write, read] = await Promise.all([
      service.send('CREATE_USER', { username: 'during' }),
      service.api('/users'),
    ]);
    expect([write.code, read.status]).toEqual(['500', 500]);
    await service.accept('CREATE_USER', { username: 'after' });
    await eventually(async () => expect(await service.list('/users')).toHaveLength(2));
  });

  it('is reached over verified TLS, and a failure shows no password', async () => {
    const { cert, key } = selfSigned();
    const { url } = await ownCluster({
      'server.crt': readFileSync(cert),
      'server.key': readFileSync(key),
      'postgresql.auto.conf': 'ssl = on\n',
      'pg_hba.conf': 'hostssl all all 127.0.0.1/32 scram-sha-256\n',
    });
    const service = await startService({
      DATABASE_URL: `${url}?sslmode=verify-full&sslrootcert=${cert}`,
    });
    await service.accept('CREATE_USER', { username: 'a' });
    const { status, stderr } = await cli(['serve'], {
      env: { ...ENV, DATABASE_URL: `${url}?sslmode=verify-full` },
    });
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/self-signed certificate.*Check DATABASE_URL/),
    ]);
    expect(stderr).not.toContain(new URL(url).password);
  });
});
