// Follows the steps of docs/backup.md, with the commands as they stand there.
import { readFileSync } from 'node:fs';
import { startSystem } from '../accounts/support.js';
import { backUp, restore } from '../../support/backup.js';
import { POSTGRES_URL } from '../../support/database.js';
import { drained, operate, settled, statusOf } from '../../support/deliveries.js';
import { commandsUnder } from '../../support/manual.js';
import { OneAccessModel } from '../../support/oneaccess-model.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { ENV } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

/** An application's copy of the users, which it keeps as docs/api.md says. */
class FeedReader {
  users = new Map<string, any>();
  listings = 0;
  private position?: number;

  async catchUp({ api, list }: Receiver) {
    if (
      this.position === undefined ||
      (await api(`/events?after=${this.position}`)).status === 410
    ) {
      this.position = (await api('/events/position')).body.sequence;
      this.users = new Map((await list('/users')).map((user) => [user.id, user]));
      this.listings += 1;
    }
    for (const { subjectId, record, sequence } of await list(`/events?after=${this.position}`)) {
      if (record) this.users.set(subjectId, record);
      else this.users.delete(subjectId);
      this.position = sequence;
    }
  }
}

const withAccess = (users: Iterable<any>) =>
  [...users]
    .filter((user) => user && !user.disabled)
    .map(({ id, username, name }) => `${username} ${name} ${id}`)
    .sort();

it('going back to a backup leaves every copy equal to OneAccess', async () => {
  const steps = commandsUnder('backup.md', 'Going back to a backup');
  const [restoreFile, pgRestore, mark, apply, sendDelete, compare, ...later] = steps;
  const [listHandlers, resume, retry, review, push, backfill] = later;
  const accounts = new Map<string, any>();
  const handle = ({ subjectId, record }) => void accounts.set(subjectId, record);
  const crm = await startSystem('crm', { keepsEmails: false });
  const handlers: any = [
    { name: 'badges', on: '*', handle },
    { name: 'crm', accounts: crm.accounts },
  ];
  let receiver = await startReceiver({ handlers });
  const { databaseUrl } = receiver;
  const [model, tenant, reader] = [
    new OneAccessModel(receiver),
    await startTenant([]),
    new FeedReader(),
  ];
  const the = (username: string) => model.holderOf(username)!;
  const stepsLeft = async () =>
    (await receiver.api('/overview')).body.concerns.find(({ restore }) => restore)?.restore.steps;
  const run = (line: string) => {
    tenant.accounts = model.listing;
    const env = { ...ENV, ...tenant.env, DATABASE_URL: databaseUrl, ONEACCESS_HANDLERS: crm.file };
    return warmCli(line.replaceAll("'", '').split(' ').slice(1), { env });
  };

  for (const name of ['stays', 'leaves', 'rehired', 'renamed', 'disabled']) await model.join(name);
  await model.join('enabled', 'delivered', true);
  await drained(receiver);
  await operate(receiver, 'badges', 'pause');
  await model.join('brief');
  await model.join('waiting');
  const backup = await backUp(receiver);

  await operate(receiver, 'badges', 'resume');
  for (const name of ['brief', 'leaves', 'rehired']) await model.leave(the(name));
  for (const name of ['joins', 'rehired', 'passing']) await model.join(name);
  await model.leave(the('passing'));
  await model.change(the('renamed'), { username: 'new.name' });
  await model.change(the('disabled'), { disabled: true });
  await model.change(the('enabled'), { disabled: false });
  await drained(receiver);
  await reader.catchUp(receiver);
  await receiver.stop();
  await model.leave(the('waiting'), 'dropped');
  await model.join('while.down', 'dropped');

  if (POSTGRES_URL) {
    expect([pgRestore, mark]).toEqual([
      expect.stringContaining('pg_restore --single-transaction --dbname='),
      'oneaccess-receiver restore --mark',
    ]);
    await restore(receiver, backup);
  } else {
    expect((await run(restoreFile!.replace('backup.db', backup))).status).toBe(0);
  }
  model.receiver = receiver = await startReceiver({ handlers, databaseUrl });
  const numbered = readFileSync('docs/backup.md', 'utf8').match(/(?<=^\d\. \*\*)\w+/gm)!;
  expect(await stepsLeft()).toEqual(numbered.map((step) => step.toLowerCase()));
  await model.fullSync();
  const { users } = JSON.parse((await run(`${apply} --json`)).stdout);
  expect(users.differing).toMatchObject([
    { username: 'rehired', advice: expect.stringContaining('DELETE_USER') },
  ]);
  expect(await stepsLeft()).toContain('reconcile');
  const deletion = `${sendDelete!.replace('ID', users.differing[0].id)} --url ${receiver.url}`;
  expect((await run(deletion)).status).toBe(0);
  await model.fullSync();
  expect((await run(compare!)).status).toBe(0);
  expect(await stepsLeft()).toContain('resume');
  expect(await stepsLeft()).not.toContain('reconcile');
  expect((await run(listHandlers!)).stdout).toMatch(/badges.*paused/);
  for (const { name } of handlers) {
    for (const line of [resume!, retry!]) {
      expect(await run(line.replace('badges', name))).toMatchObject({ status: 0 });
    }
  }
  await settled(receiver);
  await reader.catchUp(receiver);
  await eventually(async () => expect(await stepsLeft()).toBeUndefined());
  // Without emails, each account that was made after the backup needs a person's word.
  for (const { lastError } of await receiver.list('/deliveries?status=failed')) {
    expect((await run(lastError.split('run: ')[1])).status).toBe(0);
  }
  await drained(receiver);
  crm.named('leaves').active = true;
  crm.named('stays').active = false;
  expect((await run(review!)).stdout).toMatch(/leaver.*leaves .*applied.*locked.*stays/s);
  expect((await run(push!.replace('USERNAME', 'stays'))).status).toBe(0);
  await drained(receiver);
  expect((await run(backfill!)).status).toBe(0);
  await eventually(async () =>
    expect((await statusOf(receiver, 'badges')).backfill.running).toBe(false),
  );

  const expected = withAccess(model.accounts);
  expect([expected.length, reader.listings]).toEqual([6, 2]);
  expect(withAccess(await receiver.list('/users'))).toEqual(expected);
  expect(withAccess(reader.users.values())).toEqual(expected);
  expect(withAccess(accounts.values())).toEqual(expected);
  const open = crm.rows.filter(({ active }) => active).map(({ username }) => username);
  expect(open.sort()).toEqual(expected.map((line) => line.split(' ')[0]));
});
