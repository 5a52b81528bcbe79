// Follows the steps of docs/accounts.md, with the commands as they stand there.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { WikiAccounts } from '../../../examples/host-application/wiki.accounts.js';
import { scratchFolder } from '../../support/cleanup.js';
import { handlerFile, statusOf } from '../../support/deliveries.js';
import { inlineCommandsUnder } from '../../support/manual.js';
import { startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';
import { directoryOf, keeping, startSystem, withShortcuts } from './support.js';

/** A system, and a directory that came before its handler. */
async function existingSystem() {
  const system = await startSystem('app');
  for (const username of ['admin', 'old.intern', 'zhao.min', 'left.early']) system.add(username);
  system.add('li.wei', { id: 17, email: 'private@example.org' });
  const earlier = await directoryOf(async ({ hire, remove }) => {
    for (const id of ['li.wei', 'zhao.min', 'left.early', 'sun.li']) await hire(id);
    await remove('left.early');
  });
  const folder = scratchFolder();
  const env = { DATABASE_URL: earlier.databaseUrl, ONEACCESS_HANDLERS: system.file };
  const run = (line: string) =>
    warmCli(
      line
        .replace(/\S+\.(xlsx|csv)/g, (name) => join(folder, name))
        .split(' ')
        .slice(1),
      { env },
    );
  const start = () => keeping(system, earlier, { name: 'app', ignore: ['admin'] });
  const rowsOf = (name: string) => {
    const sheet = strFromU8(
      unzipSync(readFileSync(join(folder, name)))['xl/worksheets/sheet1.xml']!,
    );
    return sheet.split('</row>').map((row) =>
      row
        .replace(/<[^>]*>/g, ' ')
        .trim()
        .replace(/\s+/g, ' '),
    );
  };
  return { system, folder, run, start, rowsOf };
}

it('the first day with an existing system, and then a quarterly review', async () => {
  const { system, folder, run, start, rowsOf } = await existingSystem();
  const [look, link, backfill, apply, lookAgain] = inlineCommandsUnder(
    'accounts.md',
    'The first day with an existing system',
  );
  const first = await run(look!);
  expect([first.status, system.calls]).toEqual([2, []]);
  expect(first.stdout).toMatch(
    /^leaver \(1\)\n.*with --apply\.\n {4}left\.early {2}account 4 {2}user left\.early\n/,
  );
  expect(first.stdout).toMatch(
    /conflict.*li\.wei {2}account 17.*orphan.*old\.intern.*missing.*sun\.li/s,
  );

  const service = await start();
  expect((await run(link!)).status).toBe(0);
  expect((await run(backfill!)).status).toBe(0);
  await eventually(async () =>
    expect((await statusOf(service, 'app')).backfill.running).toBe(false),
  );
  await service.idle();
  expect((await run(apply!)).status).toBe(0);
  await service.idle();
  expect((await run(lookAgain!)).status).toBe(0);
  expect(system.lines()).toEqual([
    '1 admin open',
    '2 old.intern closed',
    '3 zhao.min open',
    '4 left.early closed',
    '17 li.wei open',
    '6 sun.li open',
  ]);

  await service.remove('zhao.min');
  await service.idle();
  system.named('zhao.min').active = true;
  writeFileSync(join(folder, 'vpn.csv'), 'username\nadmin\nli.wei\nzhao.min\n');
  const statuses: number[] = [];
  for (const line of inlineCommandsUnder('accounts.md', 'A quarterly review')) {
    statuses.push((await run(line)).status);
    await service.idle();
  }
  expect(statuses).toEqual([2, 2, 0, 0, 0]);
  expect(rowsOf('app.xlsx').slice(0, 4)).toEqual([
    'Review of app',
    expect.stringMatching(/^Time \(UTC\) \d{5}\./),
    'Accounts 6',
    'Found: leaver 1',
  ]);
  expect(rowsOf('app.xlsx')).toContainEqual(
    expect.stringMatching(/^leaver zhao.min 3 zhao.min They have left/),
  );
  expect(rowsOf('vpn.xlsx').filter((row) => /^(leaver|orphan) /.test(row))).toHaveLength(1);
  expect(rowsOf('app-after.xlsx')).toContain('Left open 0');
  // When it was verified, and when it was closed again.
  expect(rowsOf('leavers.xlsx')[1]).toMatch(/zhao\.min (\d{5}\.\d+) \1$/);
});

it("keeps an account's name as text in the terminal and in CSV, and exits with 1 if it cannot compare", async () => {
  const { system, run } = await existingSystem();
  system.add('=1+1\n\u001b[2J');
  expect((await run('oneaccess-receiver review app')).stdout).toContain('=1+1\\n\\u001b[2J');
  const { stdout } = await run('oneaccess-receiver review app --format csv');
  expect(stdout).toMatch(/^\uFEFF?kind,username,accountId,userId,applied,advice\r\n/);
  expect(stdout).toContain(`orphan,"'=1+1`);
  expect(await run('oneaccess-receiver review app --close zhao.min')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('has an owner'),
  });
  system.accounts.list = () => ({ error: 'Unauthorized' });
  expect(await run('oneaccess-receiver review app')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('list must return'),
  });
});

const CRM = `
  const rows = [];
  const crm = {
    all: () => rows,
    byId: (id) => rows[id],
    byUsername: (username) => rows.find((row) => row.username === username),
    save: ({ id = rows.length, ...fields }) => (rows[id] = { ...rows[id], id, ...fields }),
  };`;

const PAGES = ['README.md', 'README.zh-CN.md', 'docs/accounts.md'];

function exampleIn(page: string) {
  const [, example] = /```js\n([^]*?)```/.exec(readFileSync(page, 'utf8'))!;
  return handlerFile(example!.replace(/import .*/, CRM));
}

it.each(PAGES)('the example in %s keeps accounts', async (page) => {
  const service = withShortcuts(await startService({ ONEACCESS_HANDLERS: exampleIn(page) }));
  await service.hire('li');
  await service.idle();
  await service.remove('li');
  await service.idle();
  expect(await service.revocationOf('li')).toMatchObject({ status: 'done', account: 'li' });
});

describe('what OneAccess does not send', () => {
  const sent = { username: 'li', name: 'Li Wei', email: 'li@example.com' };
  const unsent = { username: 'li', name: null, email: null, organizationId: null };

  async function expectKeptBy(accounts) {
    const account = await accounts.put(sent, undefined);
    expect(await accounts.put(unsent, account)).toMatchObject(sent);
    const changed = { username: 'li.na', name: 'Li Na', email: 'na@example.com' };
    expect(await accounts.put(changed, account)).toMatchObject(changed);
  }

  it.each(PAGES)('is not wiped by the example in %s', async (page) =>
    expectKeptBy((await import(exampleIn(page))).default[0].accounts),
  );

  it('is not wiped by the example in docs/nest.md', async () => {
    const [, user, body] = /put\((.*): User, .*\n([^]*?)\n {2}}\n/.exec(
      readFileSync('docs/nest.md', 'utf8'),
    )!;
    const file = handlerFile(`${CRM} export default { crm, put(${user}, account) { ${body} } };`);
    await expectKeptBy((await import(file)).default);
  });

  it('is not wiped by examples/host-application', async () => {
    const dataSource: any = { getRepository: () => ({ save: (row) => row }) };
    const account = { id: 1, username: 'li', department: 'Sales', active: true };
    expect(await new WikiAccounts(dataSource, {} as any).put(unsent as any, account)).toEqual(
      account,
    );
  });
});
