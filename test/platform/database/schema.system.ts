import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MIGRATIONS } from '../../../migrations/index.js';
import { databaseLocation } from '../../../src/platform/config/parsers.js';
import { Database, dialectFor } from '../../../src/platform/database/database.js';
import { afterTest, scratchFolder } from '../../support/cleanup.js';
import {
  connect,
  countRows,
  dump,
  onPostgres,
  onSqlite,
  POSTGRES_URL,
  scratchDatabase,
  sql,
} from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { startService } from '../../support/service.js';
import { eventually, range } from '../../support/wait.js';

it('refuses a database from a newer release, and leaves it untouched', async () => {
  const { databaseUrl, accept, stop } = await startReceiver();
  await accept('CREATE_USER', { username: 'a' });
  await stop();
  await sql(
    databaseUrl,
    `INSERT INTO oneaccess_migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')`,
  );
  const content = () =>
    POSTGRES_URL ? dump(databaseUrl) : readFileSync(databaseUrl.slice('sqlite:'.length), 'hex');
  const before = await content();
  await expect(startReceiver({ databaseUrl })).rejects.toThrow('newer release');
  expect(await content()).toEqual(before);
});

it('is migrated once by processes that start together', async () => {
  const DATABASE_URL = await scratchDatabase();
  const services = await Promise.all(range(3).map(() => startService({ DATABASE_URL })));
  for (const service of services) await service.accept('CREATE_USER', { username: 'a' });
  expect(await countRows(DATABASE_URL, 'oneaccess_migrations')).toBe(MIGRATIONS.length);
  expect(await countRows(DATABASE_URL, 'oneaccess_users')).toBe(1);
});

onPostgres('on PostgreSQL', () => {
  it('does not take for lost the tables that another process makes while it looks', async () => {
    const url = await scratchDatabase();
    const connection = await connect(url);
    afterTest(() => connection.destroy());
    async function query(statement: string) {
      const rows = await connection.query(statement);
      await sql(url, 'CREATE TABLE IF NOT EXISTS oneaccess_migrations (name TEXT)');
      return rows;
    }
    const found = await dialectFor(databaseLocation(url)).inspect({ query } as any);
    expect(found).toEqual({ hasTables: true, warnings: [] });
  });
});

it.each(['off', 'local'])('commits durably, even where the database is set to %s', async (mode) => {
  const url = await scratchDatabase();
  if (POSTGRES_URL)
    await sql(
      url,
      `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET synchronous_commit = ${mode}`,
    );
  const database = await Database.open(databaseLocation(url), []);
  afterTest(() => database.onApplicationShutdown());
  const [statement, expected] = POSTGRES_URL
    ? ['SHOW synchronous_commit', { synchronous_commit: 'on' }]
    : [
        'SELECT * FROM pragma_journal_mode, pragma_synchronous',
        { journal_mode: 'wal', synchronous: 2 },
      ];
  expect(await database.write((transaction) => transaction.query(statement))).toEqual([expected]);
});

onPostgres('on PostgreSQL', () => {
  it('does not let the server compile our queries, which takes longer than we wait', async () => {
    const url = await scratchDatabase();
    await sql(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET jit = on`);
    const database = await Database.open(databaseLocation(url), []);
    afterTest(() => database.onApplicationShutdown());
    const answers = await Promise.all([
      ...range(5).map(() => database.reader.query('SHOW jit')),
      database.write((transaction) => transaction.query('SHOW jit')),
    ]);
    expect(answers).toEqual(Array(6).fill([{ jit: 'off' }]));
  });

  it.each(['LATIN1', 'EUC_CN'])(
    'refuses an empty %s database, and warns of a used one',
    async (name) => {
      const databaseUrl = await scratchDatabase(`ENCODING '${name}' TEMPLATE template0`);
      await expect(startReceiver({ databaseUrl })).rejects.toThrow(new RegExp(`${name}.*UTF8`));
      expect(await sql(databaseUrl, `SELECT 1 FROM pg_tables WHERE schemaname = 'public'`)).toEqual(
        [],
      );

      const dumped = readFileSync('test/fixtures/format-1/postgres.sql', 'utf8');
      await sql(databaseUrl, dumped.replace(/[^\0-~]/g, 'x'));
      const { logs, list } = await startReceiver({ databaseUrl });
      expect(logs).toContainEqual(
        expect.objectContaining({ level: 'warn', msg: expect.stringContaining(name) }),
      );
      expect(await list('/users')).toHaveLength(3);
    },
  );

  it('keeps to its tables when a schema named after the role appears, and migrates them there', async () => {
    const databaseUrl = await scratchDatabase();
    await sql(databaseUrl, readFileSync('test/fixtures/format-1/postgres.sql', 'utf8'));
    await sql(databaseUrl, 'CREATE SCHEMA AUTHORIZATION CURRENT_USER');
    for (const count of [4, 5]) {
      const { accept, list, stop } = await startReceiver({ databaseUrl });
      await accept('CREATE_USER', { username: `u${count}` });
      expect(await list('/users')).toHaveLength(count);
      await stop();
    }
    expect(await sql(databaseUrl, 'SELECT 1 FROM pg_tables WHERE schemaname = user')).toEqual([]);
  });

  it('reports a read-only server without waiting for a callback', async () => {
    const { databaseUrl, metrics } = await startReceiver();
    const name = new URL(databaseUrl).pathname.slice(1);
    await sql(POSTGRES_URL!, `ALTER DATABASE ${name} SET default_transaction_read_only = on`);
    await sql(
      POSTGRES_URL!,
      `SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '${name}'`,
    );
    await eventually(async () => expect(await metrics()).toContain('oneaccess_database_up 0'));
  });
});

onSqlite('on SQLite', () => {
  it('takes ?mode=rwc as no part of the name, unless the first release made a file of it', async () => {
    const path = join(scratchFolder(), 'a.db');
    const databaseUrl = `sqlite:${path}?mode=rwc`;
    const first = await startReceiver({ databaseUrl });
    await first.accept('CREATE_USER', { username: 'a' });
    await first.stop();
    renameSync(path, `${path}?mode=rwc`);
    expect(await (await startReceiver({ databaseUrl })).list('/users')).toHaveLength(1);
  });

  it('opens a new file from several connections at the same instant', async () => {
    for (const round of range(20)) {
      const location = { kind: 'sqlite', path: join(scratchFolder(), `${round}.db`) } as const;
      const opened = await Promise.all(range(3).map(() => Database.open(location, [])));
      for (const database of opened) await database.onApplicationShutdown();
      expect(await countRows(`sqlite:${location.path}`, 'oneaccess_state')).toBe(1);
    }
  });

  it('says so when the file is no database', async () => {
    const path = join(scratchFolder(), 'notes.txt');
    writeFileSync(path, 'Not a database. '.repeat(100));
    await expect(startReceiver({ databaseUrl: `sqlite:${path}` })).rejects.toThrow(
      'Point DATABASE_URL at a database',
    );
  });
});
