import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as yieldToLoop } from 'node:timers/promises';
import { builtinFault } from '../../../src/platform/database/sqlite/builtin-sqlite.js';
import { scratchFolder } from '../../support/cleanup.js';
import { countRows, lockDatabase, onSqlite, sql } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { handlerFile } from '../../support/deliveries.js';
import { cli, ENV, MAIN, startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';

onSqlite('the SQLite drivers', () => {
  (builtinFault() ? it.skip : it)('say which runs, and share one file', async () => {
    const first = await startService({ ONEACCESS_SQLITE_DRIVER: 'auto' });
    const second = await startService({
      ONEACCESS_SQLITE_DRIVER: 'builtin',
      DATABASE_URL: first.databaseUrl,
    });
    expect(first.output.stdout).toContain('sqlite3 driver');
    expect(second.output.stdout).toContain('builtin driver');
    const id = await first.accept('CREATE_USER', { username: '李伟😊', level: 3 });
    await second.accept('UPDATE_USER', { id, disabled: true });
    expect(await first.user(id)).toMatchObject({ username: '李伟😊', disabled: true });
    expect(await second.list('/events')).toEqual(await first.list('/events'));
  });

  // Debian 12 has 3.40, which a build with --sqlite=/usr gets. Without such a library, this adds nothing.
  it("run handlers on the system's own SQLite, which may be years older", async () => {
    const service = await startService({
      LD_PRELOAD: 'libsqlite3.so.0',
      ONEACCESS_SQLITE_DRIVER: 'auto',
      ONEACCESS_HANDLERS: handlerFile(
        `export default [{ name: 'crm', on: '*', handle: ({ type, source }) => console.log('Handled', type, source) }]`,
      ),
    });
    const id = await service.accept('CREATE_USER', { username: 'a' });
    expect(await service.list('/handlers')).toMatchObject([{ registered: true }]);
    await eventually(() => expect(service.output.stdout).toContain('Handled'));
    await service.accept('DELETE_USER', { id });
    expect(await service.list('/events?deletedUser=A')).toHaveLength(1);
    await service.api('/handlers/crm/backfill?leavers=true', { method: 'POST' });
    await eventually(() => expect(service.output.stdout).toContain('DELETE_USER backfill'));
  });

  it("let a test's own statement wait for a transaction in the same process", async () => {
    const { accept, databaseUrl } = await startReceiver();
    await accept('CREATE_USER', { username: 'li.wei' });
    const unlock = await lockDatabase(databaseUrl);
    const waiting = sql(databaseUrl, 'DELETE FROM oneaccess_users');
    await sql(databaseUrl, 'SELECT 1').then(yieldToLoop).then(unlock);
    await waiting;
    expect(await countRows(databaseUrl, 'oneaccess_users')).toBe(0);
  });

  (builtinFault() ? it : it.skip)('name the Node that builtin needs', async () => {
    expect(
      await cli(['serve'], { env: { ...ENV, ONEACCESS_SQLITE_DRIVER: 'builtin' } }),
    ).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('22.22.3 or 24.15'),
    });
  });

  it.each(['3.51.2', '3.9.0'])('refuse builtin with SQLite %s', async (version) => {
    const older = `Object.defineProperty(process.versions, 'sqlite', { value: '${version}' });
      const { getBuiltinModule } = process;
      process.getBuiltinModule = (id) => (id === 'node:sqlite' ? {} : getBuiltinModule(id));`;
    const preload = `data:text/javascript,${encodeURIComponent(older)}`;
    const program = [process.execPath, '--import', preload, MAIN];
    const env = { ...ENV, ONEACCESS_SQLITE_DRIVER: 'builtin' };
    expect(await cli(['serve'], { env, program })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(`is SQLite ${version}.* 22.22.3 or 24.15`),
    });
  });

  it("make files that are their owner's alone", async () => {
    const [cwd, env] = [scratchFolder(), { DATABASE_URL: 'sqlite:imported.db' }];
    await startReceiver({ databaseUrl: `sqlite:${join(cwd, 'served.db')}` });
    writeFileSync(join(cwd, 'users.csv'), 'An earlier export', { mode: 0o644 });
    await cli(['import', 'users', '-'], { cwd, env, input: '{"id":"1","username":"a"}' });
    await cli(['move', '--to', 'sqlite:moved.db'], { cwd, env });
    await cli(['export', 'users', '--output', 'users.csv'], { cwd, env });
    const names = readdirSync(cwd);
    expect(names).toEqual(
      expect.arrayContaining(['served.db-wal', 'served.db-shm', 'served.db-turn', 'moved.db']),
    );
    expect(names.filter((name) => statSync(join(cwd, name)).mode & 0o077)).toEqual([]);
  });

  it('keep answering while a write waits for a lock', async () => {
    const service = await startService();
    const unlock = await lockDatabase(service.databaseUrl);
    const waiting = service.accept('CREATE_USER', { username: 'a' });
    await eventually(async () =>
      expect(await service.metrics()).toContain('oneaccess_queue_depth 1'),
    );
    await service.accept('CHECK_URL', 'x');
    await unlock();
    await waiting;
  });

  it("bind a handler's values alike", async () => {
    let rows: unknown;
    const handle = async (_, { manager }) => {
      const values = [7, true, null, Buffer.from('b')];
      await manager.query(`INSERT INTO own VALUES ($1, $2, $3, $4, '$5')`, values);
      rows = await manager.query('SELECT * FROM own WHERE a = ?', ['7']);
    };
    const receiver = await startReceiver({
      handlers: [{ name: 'a', on: '*', phase: 'before-commit', handle }],
    });
    await sql(receiver.databaseUrl, 'CREATE TABLE own (a TEXT, b, c, d, e)');
    await receiver.accept('DELETE_USER', { id: 'a' });
    expect(rows).toEqual([{ a: '7', b: 1, c: null, d: Buffer.from('b'), e: '$5' }]);
  });
});
