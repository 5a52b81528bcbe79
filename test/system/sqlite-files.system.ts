import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { builtinFault } from '../../src/platform/database/sqlite/builtin-sqlite.js';
import { scratchFolder } from '../support/cleanup.js';
import { connect, onSqlite, sql } from '../support/database.js';
import { drained } from '../support/deliveries.js';
import { cli, startService, type Service } from '../support/service.js';
import { eventually } from '../support/wait.js';
import { Load } from './load.js';

const READ_EVERY_FILE = `for (const name of readdirSync(dirname(path))) readFileSync(join(dirname(path), name));`;
const READ_A_ROW = `const own = new (process.getBuiltinModule('node:sqlite').DatabaseSync)(path);
  own.prepare('SELECT * FROM oneaccess_users').get();
  own.close();`;

/** A service with one handler, in whose code `path` is the database. */
function serviceWith(code: string, options: object, settings = {}) {
  const ONEACCESS_HANDLERS = join(scratchFolder(), 'handlers.mjs');
  writeFileSync(
    ONEACCESS_HANDLERS,
    `import { readdirSync, readFileSync } from 'node:fs';
    import { dirname, join } from 'node:path';
    const path = process.env.DATABASE_URL.slice('sqlite:'.length);
    export default [{ name: 'own', ...${JSON.stringify(options)}, async handle() { ${code} } }];`,
  );
  return startService({ ONEACCESS_HANDLERS, ...settings });
}

async function runCommands({ env }: Service, leaver: string) {
  for (const command of [
    ['backup', 'copy.db'],
    ['erase', leaver],
  ]) {
    expect(await cli(command, { env })).toMatchObject({ status: 0, stderr: '' });
  }
}

async function addLeaver({ accept }: Service) {
  const id = await accept('CREATE_USER', { username: 'leaver' });
  await accept('DELETE_USER', { id });
  return id;
}

async function losesNothingToKill(service: Service, load = new Load(4)) {
  await load.during([service], () => load.acknowledgedMore(20));
  expect(load.failures).toEqual([]);
  await service.kill('SIGKILL');
  await load.verify(await startService({ DATABASE_URL: service.databaseUrl }));
  expect(await sql(service.databaseUrl, 'PRAGMA integrity_check')).toEqual([
    { integrity_check: 'ok' },
  ]);
}

const childrenOf = ({ child: { pid } }: Service) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);

onSqlite('on SQLite, no event is lost to kill -9', () => {
  (builtinFault() ? it.skip : it).each([
    ['sqlite3', 'after-commit'],
    ['sqlite3', 'before-commit'],
    ['builtin', 'after-commit'],
  ])('on %s, after a handler (%s) has read a row with node:sqlite', async (driver, phase) => {
    const options = { on: 'DELETE_USER', phase };
    const service = await serviceWith(READ_A_ROW, options, { ONEACCESS_SQLITE_DRIVER: driver });
    await addLeaver(service);
    await drained(service);
    await losesNothingToKill(service);
  });

  it('after a handler has read every file, and commands have run', async () => {
    const service = await serviceWith(READ_EVERY_FILE, { on: 'DELETE_USER' });
    const leaver = await addLeaver(service);
    await drained(service);
    await runCommands(service, leaver);
    await losesNothingToKill(service);
  });

  it('when a command waits for the write lock that a handler drops', async () => {
    const code = `${READ_EVERY_FILE} await new Promise((resolve) => setTimeout(resolve, 20));`;
    const service = await serviceWith(code, { on: '*', phase: 'before-commit' });
    const [leaver, load] = [await addLeaver(service), new Load(1)];
    await load.during([service], () => runCommands(service, leaver));
    await losesNothingToKill(service, load);
  });

  it('after the process that keeps the locks was killed, and replaced', async () => {
    const service = await serviceWith(READ_EVERY_FILE, { on: 'DELETE_USER' });
    const [killed] = childrenOf(service);
    process.kill(killed!, 'SIGKILL');
    await eventually(() => {
      const [keeper] = childrenOf(service).filter((pid) => pid !== killed);
      expect(readFileSync('/proc/locks', 'utf8')).toContain(` READ ${keeper} `);
    });
    const [keeper] = childrenOf(service);
    const leaver = await addLeaver(service);
    await drained(service);
    await runCommands(service, leaver);
    await losesNothingToKill(service);
    await eventually(() =>
      expect(readFileSync('/proc/locks', 'utf8')).not.toContain(` ${keeper} `),
    );
  });

  (builtinFault() ? it.skip : it)('after a handler has written with a second library', async () => {
    const code = READ_A_ROW.replace(/prepare.*/, `exec('CREATE TABLE own (a)');`);
    const options = { on: 'DELETE_USER', phase: 'before-commit' };
    const service = await serviceWith(code, options, { ONEACCESS_SQLITE_DRIVER: 'sqlite3' });
    expect((await service.send('DELETE_USER', { id: 'a' })).code).toBe('500');
    await eventually(() => expect(service.output.stdout).toContain('through its manager'));
    await losesNothingToKill(service);
  });
});

onSqlite('a service on SQLite', () => {
  it('keeps others from an exclusive lock until it dies, whatever its handlers read', async () => {
    const service = await serviceWith(READ_EVERY_FILE, { on: 'DELETE_USER' });
    await addLeaver(service);
    await drained(service);
    const lockAlone = async () => {
      const connection = await connect(service.databaseUrl);
      await connection.query('PRAGMA busy_timeout = 0');
      await connection.query('PRAGMA locking_mode = EXCLUSIVE');
      await connection.query('BEGIN EXCLUSIVE').finally(() => connection.destroy());
    };
    await expect(lockAlone()).rejects.toThrow('SQLITE_BUSY');
    await service.kill('SIGKILL');
    await eventually(lockAlone);
  });
});
