import { randomBytes } from 'node:crypto';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
import { BuiltinWriter } from '../../src/platform/database/sqlite/builtin-sqlite.js';
import { forTypeOrm, loadSqliteDriver } from '../../src/platform/database/sqlite/sqlite.drivers.js';
import { SettingsReader } from '../../src/platform/config/settings.reader.js';
import { readDatabaseLocation } from '../../src/platform/config/settings.js';
import { Database } from '../../src/platform/database/database.js';
import { afterFile, afterTest, scratchFolder } from './cleanup.js';

/** With this set, every test that needs a database gets a new one on that server. */
export const POSTGRES_URL = process.env.TEST_POSTGRES_URL;

export const onSqlite = POSTGRES_URL ? describe.skip : describe;
export const onPostgres = POSTGRES_URL ? describe : describe.skip;

export async function scratchDatabase(postgresOptions = '', until = afterTest) {
  if (!POSTGRES_URL) return `sqlite:${join(scratchFolder(until), 'test.db')}`;
  const name = `test_${randomBytes(8).toString('hex')}`;
  await sql(POSTGRES_URL, `CREATE DATABASE ${name} ${postgresOptions}`);
  until(() => sql(POSTGRES_URL, `DROP DATABASE ${name} WITH (FORCE)`));
  return new URL(`/${name}`, POSTGRES_URL).href;
}

let template: Promise<string> | undefined;

/** An empty database that has our tables. It is a copy, since migrating is half of a receiver's start. */
export async function migratedDatabase() {
  const original = await (template ??= scratchDatabase('', afterFile).then(migrated));
  if (POSTGRES_URL) return scratchDatabase(`TEMPLATE ${new URL(original).pathname.slice(1)}`);
  const url = await scratchDatabase();
  copyFileSync(original.slice('sqlite:'.length), url.slice('sqlite:'.length));
  return url;
}

async function migrated(url: string) {
  const sources = [{ DATABASE_URL: url }, process.env];
  const database = await Database.open(readDatabaseLocation(new SettingsReader(sources)), []);
  await database.onApplicationShutdown();
  return url;
}

export const SQLITE_DRIVER = loadSqliteDriver(
  (process.env.ONEACCESS_SQLITE_DRIVER as any) ?? 'auto',
);

const LOCK_WAIT_MS = 5000;

/**
 * Waits for a lock between attempts. SQLite's own wait would block the main thread, so a receiver
 * in this process could not end the transaction that is waited for.
 */
class PatientBuiltinWriter extends BuiltinWriter {
  override run(statement: string, ...rest: any[]) {
    const done = rest.pop();
    untilUnlocked((settled) => super.run(statement, rest[0], settled), done);
  }

  override all(statement: string, values: any, done: any) {
    untilUnlocked((settled) => super.all(statement, values, settled), done);
  }
}

function untilUnlocked(attempt, done, deadline = performance.now() + LOCK_WAIT_MS) {
  attempt(function (error, rows) {
    if (error?.code === 'SQLITE_BUSY' && performance.now() < deadline) {
      setTimeout(() => untilUnlocked(attempt, done, deadline), 2);
    } else done.call(this, error, rows);
  });
}

export function connect(url: string) {
  // The receiver's own library: a second one in this process would release the first one's locks.
  const options =
    SQLITE_DRIVER.name === 'builtin'
      ? { driver: forTypeOrm(PatientBuiltinWriter) }
      : { driver: forTypeOrm(SQLITE_DRIVER.writer), busyTimeout: LOCK_WAIT_MS };
  return new DataSource(
    url.startsWith('sqlite:')
      ? { type: 'sqlite', database: url.slice('sqlite:'.length), ...options }
      : { type: 'postgres', url },
  ).initialize();
}

/** Runs a statement on a connection of its own, so it sees only what is committed. */
export async function sql(url: string, statement: string): Promise<any[]> {
  const connection = await connect(url);
  return connection.query(statement).finally(() => connection.destroy());
}

/** Fills an empty database with a release's data, whose path is given without its ending. */
export async function copyFixture(path: string, url: string) {
  if (POSTGRES_URL) await sql(url, readFileSync(`${path}.sql`, 'utf8'));
  else copyFileSync(`${path}.db`, url.slice('sqlite:'.length));
}

export async function countRows(url: string, table: string) {
  const [{ count }] = await sql(url, `SELECT COUNT(*) AS count FROM ${table}`);
  return Number(count);
}

export async function dump(url: string) {
  const tables = ['users', 'organizations', 'memberships', 'events', 'receipts', 'deliveries'];
  const rows: Record<string, any[]> = {};
  for (const table of tables)
    rows[table] = await sql(url, `SELECT * FROM oneaccess_${table} ORDER BY 1`);
  return rows;
}

/** Makes the database itself refuse the journal entry of any event that mentions `poison`. */
export function poisonJournal(url: string) {
  return sql(
    url,
    url.startsWith('sqlite:')
      ? `CREATE TRIGGER poison BEFORE INSERT ON oneaccess_events
         WHEN NEW.payload LIKE '%poison%' BEGIN SELECT RAISE(ABORT, 'poisoned row'); END`
      : `ALTER TABLE oneaccess_events ADD CONSTRAINT poisoned CHECK (payload NOT LIKE '%poison%')`,
  );
}

/** Takes the write lock, as another process would, and returns what releases it. */
export async function lockDatabase(url: string, tables = 'oneaccess_receipts, oneaccess_notes') {
  const connection = await connect(url);
  const runner = connection.createQueryRunner();
  await runner.query(
    url.startsWith('sqlite:') ? 'BEGIN IMMEDIATE' : `BEGIN; LOCK ${tables} IN EXCLUSIVE MODE`,
  );
  const unlock = async () => {
    if (!connection.isInitialized) return;
    await runner.query('ROLLBACK');
    await connection.destroy();
  };
  afterTest(unlock);
  return unlock;
}
