import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkAccounts, handlerContext } from 'oneaccess-receiver/testing';
import { afterTest, forWholeFile } from '../../support/cleanup.js';
import type { Client } from '../../support/client.js';
import { connect, onPostgres, scratchDatabase, sql } from '../../support/database.js';
import { drained, failed } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { cli, startService } from '../../support/service.js';
import { bouncerTo } from '../../support/pgbouncer.js';
import { eventually } from '../../support/wait.js';

const EXAMPLE = resolve('examples/postgres-users/handlers.mjs');

onPostgres('the example for a users table in PostgreSQL', () => {
  const context = handlerContext();
  let APP_DATABASE_URL: string;
  let handlers: any[];

  const inApp = (statement: string) => sql(APP_DATABASE_URL, statement);
  const rows = () => inApp('SELECT id, username, email, name, active FROM users ORDER BY id');
  const roles = async () =>
    (await inApp('SELECT role FROM user_roles ORDER BY role')).map(({ role }) => role);
  const startCompany = () => startReceiver({ handlers, retrySchedule: '1ms' });

  /** Sends an event, and waits until the table has been written. */
  async function deliver(receiver: Client, ...event: Parameters<Client['accept']>) {
    const id = await receiver.accept(...event);
    await drained(receiver);
    return id;
  }

  const hire = (receiver: Client, username: string, name = 'Li Wei') =>
    deliver(receiver, 'CREATE_USER', { username, name, email: `${username}@example.com` });

  const li = { id: '1', username: 'li', email: 'li@example.com', name: 'Li Wei', active: true };

  forWholeFile(async () => {
    APP_DATABASE_URL = process.env.APP_DATABASE_URL = await scratchDatabase();
    await inApp(readFileSync('examples/postgres-users/schema.sql', 'utf8'));
    handlers = (await import(EXAMPLE)).default;
  });

  beforeEach(() => inApp('TRUNCATE users RESTART IDENTITY CASCADE'));

  it('passes checkAccounts', async () => {
    await checkAccounts(handlers[0].accounts, { group: 'billing' });
    expect(await rows()).toMatchObject([{ active: false }]);
  });

  it('lists more accounts than a page holds', async () => {
    await inApp(`INSERT INTO users (username) SELECT 'u' || n FROM generate_series(1, 2000) AS n`);
    await inApp(`INSERT INTO user_roles SELECT id, 'beta' FROM users UNION SELECT 1500, 'admin'`);
    const listed: object[] = [];
    for await (const account of handlers[0].accounts.list(context)) listed.push(account);
    expect(listed).toEqual(
      (await rows()).map((row) => ({ ...row, groups: row.id === '1500' ? ['admin'] : [] })),
    );
    expect(listed).toHaveLength(2000);
  });

  it.each(['', 'li', '1 OR true', '1.5', '9'.repeat(30), '2'])(
    'finds nobody by the id %j',
    async (id) => {
      await inApp(`INSERT INTO users (username) VALUES ('li')`);
      expect(await handlers[0].accounts.find({ id }, context)).toBeUndefined();
    },
  );

  it('writes nothing once the signal is aborted', async () => {
    const aborted = handlerContext({ signal: AbortSignal.abort(new Error('Too late')) });
    await expect(handlers[0].accounts.put(li, undefined, aborted)).rejects.toThrow('Too late');
    expect(await rows()).toEqual([]);
  });

  /** Starts a `put` that waits for a lock on the table. */
  async function blockedPut(signal = context.signal) {
    const locker = await connect(APP_DATABASE_URL);
    afterTest(() => locker.destroy());
    const runner = locker.createQueryRunner();
    await runner.query('BEGIN; LOCK users');
    const outcome = handlers[0].accounts.put(li, undefined, { signal }).catch((error) => error);
    const waiting = `SELECT pid FROM pg_locks WHERE NOT granted AND relation = CAST('users' AS regclass)
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
    await eventually(async () => expect(await runner.query(waiting)).toHaveLength(1));
    const [{ pid }] = await runner.query(waiting);
    return { outcome, pid, unlock: () => runner.query('ROLLBACK') };
  }

  it('does not commit a statement that ends after the signal was aborted', async () => {
    const controller = new AbortController();
    const { outcome, unlock } = await blockedPut(controller.signal);
    controller.abort(new Error('Too late'));
    await unlock();
    expect(await outcome).toMatchObject({ message: 'Too late' });
    expect(await rows()).toEqual([]);
  });

  it('outlives the loss of a connection in the middle of a statement', async () => {
    const { outcome, pid, unlock } = await blockedPut();
    await inApp(`SELECT pg_terminate_backend(${pid})`);
    expect((await outcome).message).toContain('terminating connection');
    await unlock();
    expect(await handlers[0].accounts.put(li, undefined, context)).toMatchObject({ active: true });
  });

  it('works through PgBouncer, with a time limit that no other client gets', async () => {
    const url = (process.env.APP_DATABASE_URL = await bouncerTo(APP_DATABASE_URL, { poolSize: 1 }));
    const [{ accounts }] = (await import(`${EXAMPLE}?through=pgbouncer`)).default;
    await inApp(
      `ALTER TABLE users ADD time_limit text DEFAULT current_setting('statement_timeout')`,
    );
    afterTest(() => inApp('ALTER TABLE users DROP time_limit'));
    await checkAccounts(accounts, { group: 'billing' });
    expect(await inApp('SELECT time_limit FROM users')).toEqual([{ time_limit: '15s' }]);
    expect(await sql(url, 'SHOW statement_timeout')).toEqual([{ statement_timeout: '0' }]);
  });

  it('wipes nothing that OneAccess does not send', async () => {
    const receiver = await startCompany();
    const id = await deliver(receiver, 'CREATE_USER', { username: 'li' });
    await inApp(`UPDATE users SET name = 'Li Wei', email = 'li@example.com'`);
    await deliver(receiver, 'UPDATE_USER', { id, mobile: '13900000000' });
    expect(await rows()).toEqual([li]);
  });

  it("changes a mover's role, takes a leaver's, and leaves other roles alone", async () => {
    const receiver = await startCompany();
    const id = await deliver(receiver, 'CREATE_USER', { username: 'li', title: 'Accountant' });
    expect(await roles()).toEqual(['billing']);
    await inApp(`INSERT INTO user_roles VALUES (1, 'admin'), (1, 'beta')`);
    await deliver(receiver, 'UPDATE_USER', { id, title: 'Support agent' });
    expect(await roles()).toEqual(['admin', 'beta', 'support']);
    await deliver(receiver, 'DELETE_USER', { id });
    expect(await roles()).toEqual(['beta']);
  });

  it("closes a leaver's row when the roles cannot be read, and keeps the delivery", async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    await inApp('ALTER TABLE user_roles RENAME TO elsewhere');
    afterTest(() => inApp('ALTER TABLE elsewhere RENAME TO user_roles'));
    await receiver.accept('DELETE_USER', { id });
    await failed(receiver);
    expect(await rows()).toEqual([{ ...li, active: false }]);
    expect(JSON.stringify(receiver.logs)).toContain('user_roles');
  });

  it('keeps one row through a rename, leaving and a return', async () => {
    const receiver = await startCompany();
    const id = await hire(receiver, 'li');
    expect(await rows()).toEqual([li]);
    await deliver(receiver, 'UPDATE_USER', { id, username: 'li.wei' });
    expect(await rows()).toEqual([{ ...li, username: 'li.wei' }]);

    await deliver(receiver, 'UPDATE_USER', { id, disabled: true });
    expect(await rows()).toEqual([{ ...li, username: 'li.wei', active: false }]);
    const [{ revocations }] = await receiver.list('/leavers');
    expect(revocations).toMatchObject([
      { handler: 'app', status: 'done', account: 'li.wei', verifiedAt: expect.any(String) },
    ]);

    await deliver(receiver, 'UPDATE_USER', { id, disabled: false });
    expect(await rows()).toEqual([{ ...li, username: 'li.wei' }]);
  });

  it('takes over a row that was there before, whatever its letter case', async () => {
    await inApp(`INSERT INTO users (username, email) VALUES ('Li', 'LI@example.com')`);
    await hire(await startCompany(), 'li');
    expect(await rows()).toEqual([li]);
  });

  it("gives a newcomer with a leaver's username and email a row of their own", async () => {
    const receiver = await startCompany();
    await deliver(receiver, 'DELETE_USER', { id: await hire(receiver, 'li') });
    await hire(receiver, 'li', 'Li Na');
    expect(await rows()).toEqual([
      { ...li, username: 'leaver-1', email: null, active: false },
      { ...li, id: '2', name: 'Li Na' },
    ]);
  });

  it("leaves a stranger's row with the same username alone", async () => {
    await inApp(`INSERT INTO users (username, email) VALUES ('li', 'li@elsewhere.example')`);
    const [before, receiver] = [await rows(), await startCompany()];
    await receiver.accept('CREATE_USER', { username: 'li', email: 'li@example.com' });
    await failed(receiver);
    expect(await rows()).toEqual(before);
  });

  it('outlives the loss of an idle connection, as the handler file of the service', async () => {
    const service = await startService({
      APP_DATABASE_URL: `${APP_DATABASE_URL}?application_name=example`,
      ONEACCESS_HANDLERS: EXAMPLE,
    });
    const id = await hire(service, 'li');
    const connections = `FROM pg_stat_activity WHERE application_name = 'example'`;
    expect(await inApp(`SELECT pg_terminate_backend(pid) ${connections}`)).not.toEqual([]);
    await eventually(async () => expect(await inApp(`SELECT pid ${connections}`)).toEqual([]));

    await deliver(service, 'DELETE_USER', { id });
    expect(await rows()).toEqual([{ ...li, active: false }]);
    // The service would survive an uncaught error too, but would log it.
    expect(service.output.stdout).not.toContain('terminating connection');
  });

  it('lets a script that has used it end without waiting for the pool', async () => {
    const script = `
      const [{ accounts }] = (await import(process.argv[1])).default;
      await accounts.find({ id: '1' }, { signal: new AbortController().signal });
      // This timer fires only if something else keeps the process alive. The pool's own takes 10 s.
      setTimeout(() => process.exit(1), 5000).unref();`;
    const program = [process.execPath, '--input-type=module', '--eval', script];
    const result = await cli([EXAMPLE], { program, env: { APP_DATABASE_URL } });
    expect(result).toMatchObject({ status: 0, stderr: '' });
  });
});
