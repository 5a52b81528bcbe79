// The fixtures were written by release 0.4.0 (commit 9c61e34), as make.js beside them tells. Each
// JSON file has what that release served, and the accounts of its system. Never make them anew.
import { readFileSync } from 'node:fs';
import { fakeSystem, withShortcuts } from '../access/accounts/support.js';
import { command, concernOf, post } from '../access/leavers/support.js';
import { afterTest } from '../support/cleanup.js';
import { copyFixture, countRows, POSTGRES_URL, scratchDatabase, sql } from '../support/database.js';
import { operate, statusOf } from '../support/deliveries.js';
import { startReceiver } from '../support/receiver.js';
import { eventually } from '../support/wait.js';

const path = `test/fixtures/format-4/${POSTGRES_URL ? 'postgres' : 'sqlite'}`;
const { system: accounts, ...released } = JSON.parse(readFileSync(`${path}.json`, 'utf8'));

async function copy() {
  const databaseUrl = await scratchDatabase();
  await copyFixture(path, databaseUrl);
  return databaseUrl;
}

async function upgrade() {
  const [system, mailed] = [fakeSystem(), [] as string[]];
  for (const account of accounts) system.add(account.username, account);
  const receiver = await startReceiver({
    databaseUrl: await copy(),
    retention: '100y',
    leaverRetention: '100y',
    retrySchedule: '36500d',
    reviewEvery: 'off',
    timestampTolerance: 0,
    handlers: [
      { name: 'crm', accounts: system.accounts },
      {
        name: 'mail',
        on: '*',
        handle: (event) => mailed.push(`${event.source} ${event.type} ${event.subjectId}`),
      },
    ],
  });
  return { ...withShortcuts(receiver), system, mailed };
}

it('serves all that release 0.4.0 served', async () => {
  const { api, list } = await upgrade();
  for (const [name, served] of Object.entries<any>(released)) {
    const now = Array.isArray(served) ? await list(`/${name}`) : (await api(`/${name}`)).body;
    expect({ [name]: now }).toMatchObject({ [name]: served });
  }
  expect((await api('/mass-removal')).body.releasesAt).toBeNull();
});

it('finishes the restore, the removal, the backfill, the replay and the create that were under way', async () => {
  const crm = await upgrade();
  const stepsLeft = async () => (await concernOf(crm, 'restored'))?.restore.steps;
  expect(await stepsLeft()).toEqual(['sync', 'reconcile', 'resume', 'review', 'erase', 'backfill']);
  for (const { id } of released.refusals) await post(crm, `/refusals/${id}/dismiss`);
  const usernames = (await crm.list('/users?disabled=false')).map(({ username }) => username);
  await command(crm, 'reconcile --file -', ['username', ...usernames].join('\n'));
  for (const name of ['mail', 'crm']) await operate(crm, name, 'resume');
  await eventually(async () => expect(await stepsLeft()).toBeUndefined());

  expect((await post(crm, '/mass-removal/release?closing=1')).status).toBe(200);
  for (const name of ['mail', 'crm']) await post(crm, `/deliveries/retry?handler=${name}`);
  await eventually(async () => expect((await statusOf(crm, 'mail')).backfill.running).toBe(false));
  await crm.hire('anew', { username: 'rehired', employeeNo: 42 });
  await crm.idle();

  const closed = crm.system.rows.filter(({ active }) => !active).map(({ username }) => username);
  expect([closed, crm.system.rows.length]).toEqual([['done', 'held'], accounts.length]);
  expect((await crm.api('/users/claimed/accounts')).body.items).toMatchObject([
    { username: 'claimed' },
  ]);
  expect(await crm.revocationOf('back')).toMatchObject({ handler: 'crm', status: 'returned' });
  expect(crm.mailed).toEqual(
    expect.arrayContaining([
      'backfill CREATE_ORGANIZATION sales',
      'backfill CREATE_USER stays',
      'backfill DELETE_USER rehired',
    ]),
  );
  expect(crm.mailed.filter((line) => /^callback.* failed$/.test(line))).toHaveLength(2);
  expect((await statusOf(crm, 'mail')).replay).toMatchObject({ running: false, skipped: 1 });
});

it('forgets that the chat group was told of a concern which is no more', async () => {
  const databaseUrl = await copy();
  const chat = (...kinds: string[]) => JSON.stringify({ told: kinds.map((kind) => ({ kind })) });
  await sql(
    databaseUrl,
    `INSERT INTO oneaccess_notes VALUES ('alerts', '${chat('signature-unchecked', 'restored')}')`,
  );
  await startReceiver({ databaseUrl });
  expect(await sql(databaseUrl, "SELECT value FROM oneaccess_notes WHERE id = 'alerts'")).toEqual([
    { value: chat('restored') },
  ]);
});

it('refuses to migrate while an older replica writes, and migrates once that has stopped', async () => {
  const databaseUrl = await copy();
  // What an idle service of that release does every five seconds.
  const probe = () => {
    const value = `'"${new Date().toISOString()}"'`;
    return sql(
      databaseUrl,
      `INSERT INTO oneaccess_notes VALUES ('probe', ${value}) ON CONFLICT (id) DO UPDATE SET value = excluded.value`,
    );
  };
  let last = probe();
  await last;
  const older = setInterval(() => (last = probe()), 2000);
  afterTest(() => clearInterval(older));
  await expect(startReceiver({ databaseUrl })).rejects.toThrow('Stop every replica');
  expect(await countRows(databaseUrl, 'oneaccess_migrations')).toBe(4);

  clearInterval(older);
  await last;
  const [replica] = await Promise.all([
    startReceiver({ databaseUrl }),
    startReceiver({ databaseUrl }),
  ]);
  expect(await replica.list('/users')).toEqual(released.users);
});
