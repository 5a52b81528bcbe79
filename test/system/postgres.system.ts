import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createConnection, createServer } from 'node:net';
import { join } from 'node:path';
import { startCluster } from '../../scripts/postgres-cluster.js';
import { startRelay } from '../../scripts/relay.js';
import { afterTest, scratchFolder } from '../support/cleanup.js';
import { connect, onPostgres, scratchDatabase, sql } from '../support/database.js';
import { COLLECTING } from '../support/garbage.js';
import { bouncerTo } from '../support/pgbouncer.js';
import { cli, ENV, startService } from '../support/service.js';
import { eventually, range } from '../support/wait.js';
import { selfSigned } from './certificate.js';
import { Load } from './load.js';

async function relayTo(url: string) {
  const relay = await startRelay(url);
  afterTest(relay.close);
  return relay;
}

async function ownCluster(files?: object, primary?: object) {
  const cluster = await startCluster(files, primary);
  afterTest(cluster.remove);
  return cluster;
}

async function tlsCluster() {
  const { cert, key } = selfSigned();
  const { url } = await ownCluster({
    'server.crt': readFileSync(cert),
    'server.key': readFileSync(key),
    'postgresql.auto.conf': 'ssl = on\n',
    'pg_hba.conf': 'hostssl all all 127.0.0.1/32 scram-sha-256\n',
  });
  return { url, cert };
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
    const database = await scratchDatabase();
    const relay = await relayTo(database);
    const service = await startService({ DATABASE_URL: relay.url }, { program: COLLECTING });
    await service.accept('CREATE_USER', { username: 'before' });
    await service.list('/users');

    relay.silence();
    const [write, read] = await Promise.all([
      service.send('CREATE_USER', { username: 'during' }),
      service.api('/users'),
    ]);
    expect([write.code, read.status]).toEqual(['500', 500]);
    // If the silence cut off a background write, the server holds its lock for up to 15 s.
    const locks = `SELECT 1 FROM pg_locks JOIN pg_database ON pg_database.oid = database
      WHERE locktype = 'advisory' AND datname = current_database()`;
    await eventually(async () => expect(await sql(database, locks)).toEqual([]));
    await service.accept('CREATE_USER', { username: 'after' });
    await eventually(async () => expect(await service.list('/users')).toHaveLength(2));
  });

  it.each(['directly', 'through PgBouncer', 'through PgBouncer with TLS'])(
    'is left with no query that we gave up, %s',
    async (route) => {
      const database = await scratchDatabase();
      const DATABASE_URL =
        route === 'directly'
          ? database
          : await bouncerTo(database, { hasTls: route.endsWith('TLS') });
      const service = await startService({ DATABASE_URL });
      const locker = await connect(database);
      afterTest(() => locker.destroy());
      const runner = locker.createQueryRunner();
      await runner.query('BEGIN; LOCK oneaccess_users');
      const answers = await Promise.all(range(4).map(() => service.api('/users')));
      expect(answers.map(({ status }) => status)).toEqual([500, 500, 500, 500]);
      const waiting = `SELECT 1 FROM pg_locks WHERE NOT granted AND relation = CAST('oneaccess_users' AS regclass)`;
      await eventually(async () => expect(await runner.query(waiting)).toEqual([]));
      await runner.query('ROLLBACK');
      await service.accept('CREATE_USER', { username: 'a' });
      expect(await service.list('/users')).toHaveLength(1);
    },
  );

  it('keeps no setting of ours for the other clients of PgBouncer', async () => {
    const database = await scratchDatabase();
    await sql(database, `ALTER DATABASE ${new URL(database).pathname.slice(1)} SET jit = on`);
    const DATABASE_URL = await bouncerTo(database);
    const service = await startService({ DATABASE_URL });
    await service.accept('CREATE_USER', { username: 'a' });
    await service.kill('SIGTERM');
    // Open transactions take a server connection each, and so reach all six that we can have used.
    const others = await connect(DATABASE_URL);
    afterTest(() => others.destroy());
    for (const runner of range(6).map(() => others.createQueryRunner())) {
      await runner.query('BEGIN');
      // PgBouncer sets these two for each client.
      const left = `SELECT name FROM pg_settings WHERE source = 'session'
        AND name NOT IN ('application_name', 'client_encoding')`;
      expect(await runner.query(left)).toEqual([]);
    }
  });

  it('behind PgBouncer, which refuses some parameters, is not taken for absent', async () => {
    const url = await bouncerTo(await scratchDatabase());
    for (const query of ['statement_timeout=5000', 'lock_timeout=5000', 'options=-cwork_mem=8MB']) {
      const env = { ...ENV, DATABASE_URL: `${url}?${query}` };
      const { status, stderr } = await cli(['serve'], { env });
      expect([status, stderr]).toEqual([1, expect.stringMatching(/pooler.*ALTER ROLE/)]);
    }
  });

  it('that is slow to wake is waited for as long as connect_timeout says', async () => {
    const url = new URL(await scratchDatabase());
    const port = Number(url.port);
    // Longer than the 8 s for which a query may go unanswered.
    let wakingMs = 9000;
    const sleeper = createServer((near) => {
      near.on('error', () => undefined);
      setTimeout(() => {
        wakingMs = 0;
        const far = createConnection(port, '127.0.0.1').on('error', () => near.destroy());
        near.pipe(far).pipe(near);
      }, wakingMs);
    });
    await once(sleeper.listen(0, '127.0.0.1'), 'listening');
    afterTest(() => sleeper.close());
    Object.assign(url, { port: (sleeper.address() as any).port, search: 'connect_timeout=60' });
    const service = await startService({ DATABASE_URL: url.href });
    await service.accept('CREATE_USER', { username: 'a' });
  });

  it('that never answers a login is given up, with advice on where to look', async () => {
    const silent = createServer((socket) => socket.on('error', () => undefined).resume());
    await once(silent.listen(0, '127.0.0.1'), 'listening');
    afterTest(() => silent.close());
    const DATABASE_URL = `postgres://a@127.0.0.1:${(silent.address() as any).port}/a?connect_timeout=1`;
    const { status, stderr } = await cli(['serve'], { env: { ...ENV, DATABASE_URL } });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/host and port.*connect_timeout/)]);
  });

  it.each(['trust', 'password'])(
    'that logs in by %s does not meet channel_binding=require',
    async (method) => {
      const { cert, key } = selfSigned();
      const { url } = await ownCluster({
        'server.crt': readFileSync(cert),
        'server.key': readFileSync(key),
        'postgresql.auto.conf': 'ssl = on\n',
        'pg_hba.conf': `hostssl all all 127.0.0.1/32 ${method}\n`,
      });
      const DATABASE_URL = `${url}?sslrootcert=${cert}&channel_binding=require`;
      const { status, stderr } = await cli(['serve'], { env: { ...ENV, DATABASE_URL } });
      expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*does not offer it.*\n$/)]);
    },
  );

  it('that hands over to its standby is left for the new primary at once', async () => {
    const first = await ownCluster();
    const [second, relay] = [await ownCluster({}, first), await relayTo(first.url)];
    const [service, load] = [await startService({ DATABASE_URL: relay.url }), new Load()];
    await load.during([service], () =>
      load.acknowledgedMore(200).then(() => first.switchOverTo(second)),
    );
    expect((await service.send('DELETE_USER', { id: 'a' })).code).toBe('500');
    expect(await service.metrics()).toContain('oneaccess_database_up 0');
    relay.pointTo(second.url);
    await load.verify(service);
    expect(await service.metrics()).toContain('oneaccess_database_up 1');
  });

  it('that is fenced as read-only costs no callback once the name has moved', async () => {
    const first = await ownCluster();
    const relay = await relayTo(first.url);
    const service = await startService({ DATABASE_URL: relay.url });
    await service.accept('CREATE_USER', { username: 'before' });
    await service.list('/users');
    const second = await ownCluster({}, first);
    await second.promote();
    await sql(first.url, 'ALTER SYSTEM SET default_transaction_read_only = on');
    await sql(first.url, 'SELECT pg_reload_conf()');
    await eventually(async () =>
      expect(await sql(first.url, 'SHOW transaction_read_only')).toEqual([
        { transaction_read_only: 'on' },
      ]),
    );
    relay.pointTo(second.url);
    await service.accept('CREATE_USER', { username: 'after' });
    expect(await service.list('/users')).toHaveLength(2);
  });

  it('is reached over verified TLS', async () => {
    const { url, cert } = await tlsCluster();
    const cwd = scratchFolder();
    const variables = (more: object) => ({ env: { ...ENV, ...more } });
    writeFileSync(join(cwd, '.env'), 'PGSSLMODE=no-verify');
    for (const [query, options] of [
      [`?sslmode=verify-full&sslrootcert=${cert}`, {}],
      ['?sslmode=require&uselibpqcompat=true', {}],
      ['', { cwd }],
      [`?sslmode=verify-full&sslrootcert=${cert}&channel_binding=require`, {}],
      ['?sslmode=verify-full', variables({ NODE_EXTRA_CA_CERTS: cert })],
    ] as const) {
      const service = await startService({ DATABASE_URL: url + query }, options);
      await service.accept('CREATE_USER', { username: 'a' });
      await service.kill('SIGTERM');
    }
    // pg would ignore the variable, and with these parameters verify nothing.
    const DATABASE_URL = `${url}?sslmode=require&uselibpqcompat=true`;
    const { status, stderr } = await cli(
      ['serve'],
      variables({ DATABASE_URL, PGSSLROOTCERT: cert }),
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/PGSSLROOTCERT.*sslrootcert=/)]);
  });

  it('whose TLS does not match the settings is refused with the fix, and no password', async () => {
    const { url } = await tlsCluster();
    for (const [DATABASE_URL, advice] of [
      ...['prefer', 'require', 'verify-ca', 'verify-full'].map((mode) => [
        `${url}?sslmode=${mode}`,
        /self-signed certificate.*Check DATABASE_URL.*sslrootcert=/,
      ]),
      [url, /sslmode=verify-full/],
      [`${await scratchDatabase()}?sslmode=prefer`, /sslmode=disable/],
    ]) {
      const { status, stderr } = await cli(['serve'], { env: { ...ENV, DATABASE_URL } });
      expect([status, stderr]).toEqual([1, expect.stringMatching(advice)]);
      expect(stderr).not.toMatch(new RegExp(`${new URL(url).password}|create tables`));
    }
  });
});
