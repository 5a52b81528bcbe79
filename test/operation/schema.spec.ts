import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Database } from '../../src/database/database.js';
import { databaseLocation } from '../../src/config/parsers.js';
import { afterTest, scratchFolder } from '../support/cleanup.js';
import {
  countRows,
  dump,
  onSqlite,
  POSTGRES_URL,
  scratchDatabase,
  sql,
} from '../support/database.js';
import { startReceiver } from '../support/receiver.js';
import { startService } from '../support/service.js';
import { range } from '../support/wait.js';
import { MIGRATIONS } from '../../migrations/index.js';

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

it('commits durably, even where the database is set not to', async () => {
  const url = await scratchDatabase();
  if (POSTGRES_URL)
    await sql(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET synchronous_commit = off`);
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

onSqlite('on SQLite', () => {
  it('opens a new file from several connections at the same instant', async () => {
    for (const round of range(40)) {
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
