import { setImmediate as yieldToLoop } from 'node:timers/promises';
import { builtinModule } from '../../src/database/sqlite/builtin-sqlite.js';
import { countRows, lockDatabase, onSqlite, sql } from '../support/database.js';
import { startReceiver } from '../support/receiver.js';
import { handlerFile } from '../support/deliveries.js';
import { cli, ENV, startService } from '../support/service.js';
import { eventually } from '../support/wait.js';

onSqlite('the SQLite drivers', () => {
  (builtinModule() ? it : it.skip)('say which runs, and share one file', async () => {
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

  (builtinModule() ? it.skip : it)('name the Node that builtin needs', async () => {
    expect(
      await cli(['serve'], { env: { ...ENV, ONEACCESS_SQLITE_DRIVER: 'builtin' } }),
    ).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Node 22.13'),
    });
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
