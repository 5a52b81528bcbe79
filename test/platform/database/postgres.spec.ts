import { randomBytes } from 'node:crypto';
import { afterTest } from '../../support/cleanup.js';
import { connect, onPostgres, POSTGRES_URL, scratchDatabase, sql } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { warmCli } from '../../support/warm-cli.js';

/** Call it before `scratchDatabase`, so that the role is dropped after the database. */
async function scratchRole() {
  const name = `role_${randomBytes(8).toString('hex')}`;
  await sql(POSTGRES_URL!, `CREATE ROLE ${name} LOGIN PASSWORD 'secret'`);
  afterTest(() => sql(POSTGRES_URL!, `DROP ROLE ${name}`));
  const login = (url: string) =>
    Object.assign(new URL(url), { username: name, password: 'secret' }).href;
  return { name, login };
}

onPostgres('on PostgreSQL', () => {
  it('refuses a role that has lost sight of our tables, unless its search_path is chosen', async () => {
    const [own, other, url] = [await scratchRole(), await scratchRole(), await scratchDatabase()];
    await sql(
      url,
      `CREATE SCHEMA AUTHORIZATION ${own.name}; GRANT CREATE ON SCHEMA public TO ${other.name}`,
    );
    await (
      await startReceiver({ databaseUrl: own.login(url) })
    ).accept('CREATE_USER', { username: 'a' });

    const start = (path?: string) =>
      startReceiver({
        databaseUrl: other.login(url) + (path ? `?options=-csearch_path=${path}` : ''),
      });
    for (const path of [undefined, '"$user",public', `${own.name},public`]) {
      await expect(start(path)).rejects.toThrow(`in the schema ${own.name}`);
    }
    expect(await sql(url, `SELECT 1 FROM pg_tables WHERE schemaname = 'public'`)).toEqual([]);

    await sql(url, `GRANT ${own.name} TO ${other.name}`);
    expect(await (await start(own.name)).list('/users')).toHaveLength(1);
    expect(await (await start('public')).list('/users')).toEqual([]);
  });

  it.each([
    ['dbname=other', /parameter dbname.*in the path/],
    ['schema=own', /parameter schema.*search_path/],
    ['sslcrl=list.pem', /parameter sslcrl/],
    ['channel_binding=required', /parameter channel_binding/],
    ['sslrootcert=system', /sslrootcert takes a path/],
    ['channel_binding=require', /channel_binding=require.*needs TLS/],
  ])('refuses ?%s by name', async (query, message) => {
    await expect(startReceiver({ databaseUrl: `${POSTGRES_URL}?${query}` })).rejects.toThrow(
      message,
    );
  });

  it('takes the parameters that it can honour', async () => {
    const url = await scratchDatabase();
    const query = 'application_name=mine&sslmode=disable&connect_timeout=10&channel_binding=prefer';
    await (
      await startReceiver({ databaseUrl: `${url}?${query}` })
    ).accept('DELETE_USER', { id: 'a' });
    expect(
      await sql(url, `SELECT 1 FROM pg_stat_activity WHERE application_name = 'mine'`),
    ).not.toEqual([]);
  });

  it.each(['statement_timeout', 'lock_timeout', 'query_timeout'])(
    'does not blame the host when a query runs into %s',
    async (name) => {
      const { databaseUrl, stop } = await startReceiver();
      await stop();
      const locker = await connect(databaseUrl);
      afterTest(() => locker.destroy());
      await locker.createQueryRunner().query('BEGIN; LOCK oneaccess_migrations');
      await expect(startReceiver({ databaseUrl: `${databaseUrl}?${name}=200` })).rejects.toThrow(
        /timeout.*Raise or remove/,
      );
    },
  );

  it('finds users alike under a Turkish locale', async () => {
    const databaseUrl = await scratchDatabase(
      `LOCALE_PROVIDER icu ICU_LOCALE 'tr-TR' TEMPLATE template0`,
    );
    const { accept, list } = await startReceiver({ databaseUrl });
    await accept('CREATE_USER', { username: 'Ivan', email: 'Ivan@example.com' });
    await accept('CREATE_USER', { username: 'other', email: 'İvan@example.com' });
    for (const query of [
      'email=ivan@example.com',
      'email=IVAN@example.com',
      'q=IVAN',
      'username=Ivan',
    ]) {
      expect([query, await list(`/users?${query}`)]).toMatchObject([query, [{ username: 'Ivan' }]]);
    }
  });

  it('tells a role without grants why it cannot export', async () => {
    const [role, { databaseUrl }] = [await scratchRole(), await startReceiver()];
    const run = () =>
      warmCli(['export', 'users'], { env: { DATABASE_URL: role.login(databaseUrl) } });
    const { status, stderr } = await run();
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^.*permission denied.*SELECT.*\n$/),
    ]);
    await sql(databaseUrl, `GRANT SELECT ON ALL TABLES IN SCHEMA public TO ${role.name}`);
    expect(await run()).toMatchObject({ status: 0, stderr: '' });
  });
});
