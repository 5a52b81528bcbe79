import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { readSheet } from 'read-excel-file/node';
import { time } from '../../../src/platform/config/parsers.js';
import { startRobot } from '../../operations/concerns/robot.js';
import { quietHandler, startWatched } from '../../operations/concerns/support.js';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { sql } from '../../support/database.js';
import { drained, operate } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { warmCli } from '../../support/warm-cli.js';
import { command, hire, ledger, post, remove } from './support.js';

const BEIJING = { ONEACCESS_TIME_ZONE: 'Asia/Shanghai' };

/** Li.Na, who left at 10:38 in Beijing. */
async function withLeaver(options = {}) {
  const receiver = await startReceiver({ handlers: [quietHandler('crm')], ...options });
  await receiver.accept('UPDATE_USER', { id: 'a', username: 'Li.Na', employeeNo: '0100' });
  await remove(receiver, 'a');
  await drained(receiver);
  const [at, id] = ["'2026-12-25T02:38:00.000Z'", "'2026-12-25T02:38:00.000Z 0000000000000002'"];
  await sql(receiver.databaseUrl, `UPDATE oneaccess_leavers SET id = ${id}, received_at = ${at}`);
  await sql(
    receiver.databaseUrl,
    `UPDATE oneaccess_revocations SET leaver = ${id}, at = '2026-12-25T02:38:01.500Z'`,
  );
  return receiver;
}

const csvOf = async (receiver): Promise<any[]> =>
  parse((await command(receiver, 'export leavers --format csv')).stdout, {
    bom: true,
    columns: true,
  });

it('has the person, until they are erased', async () => {
  const receiver = await withLeaver({ personField: 'employeeNo' });
  expect(await csvOf(receiver)).toMatchObject([{ username: 'Li.Na', person: '0100' }]);
  expect((await post(receiver, '/users/a/erase')).status).toBe(200);
  expect(await csvOf(receiver)).toMatchObject([{ username: '', person: '' }]);
});

it('says when someone was active again, for each time that they left', async () => {
  const receiver = await startReceiver();
  await hire(receiver, 'a');
  for (const disabled of [true, false, true, false, true])
    await receiver.accept('UPDATE_USER', { id: 'a', disabled });
  const times = (await receiver.list('/events')).map(({ receivedAt }) => receivedAt);
  expect((await csvOf(receiver)).map(({ returnedAt }) => returnedAt)).toEqual([
    '',
    times[4],
    times[2],
  ]);
});

it('knows of a return under the old id in a mass removal', async () => {
  const receiver = await startReceiver({ leaverLimit: '1/1h' });
  await hire(receiver, 'a', 'b');
  await remove(receiver, 'a', 'b');
  await receiver.accept('CREATE_USER', { username: 'b' });
  const { updatedAt } = await receiver.user('b');
  expect(
    await sql(receiver.databaseUrl, 'SELECT returned_at FROM oneaccess_leavers ORDER BY id'),
  ).toEqual([{ returned_at: null }, { returned_at: updatedAt }]);
});

describe('with a time zone', () => {
  it('reads a time without a zone in it', async () => {
    const receiver = await withLeaver({ timeZone: 'Asia/Shanghai' });
    const line = 'export leavers --since 2026-12-25T09:00';
    expect((await command(receiver, line)).stdout).toBe('');
    expect((await command(receiver, line, '', BEIJING)).stdout).toContain('Li.Na');
    expect((await command(receiver, `${line}Z`, '', BEIJING)).stdout).toBe('');
    const replay = 'backfill crm --leavers --dry-run --since 2026-12-25T09:00';
    expect((await command(receiver, replay, '', BEIJING)).stdout).toContain('Li.Na');
    expect(await ledger(receiver, '?since=2026-12-25T09:00')).toEqual(['Li.Na: crm done']);
    const { body } = await operate(receiver, 'crm', 'backfill?leavers=true&since=2026-12-25T09:00');
    expect(body.replay.total).toBe(1);
  });

  it.each([
    ['2026-03-29T01:30', 'Europe/Berlin', '2026-03-29T00:30'],
    ['2026-03-29T03:30', 'Europe/Berlin', '2026-03-29T01:30'],
    ['2026-11-01', 'America/St_Johns', '2026-11-01T02:30'],
    ['2026-01-01', 'Asia/Kathmandu', '2025-12-31T18:15'],
  ])('takes %s in %s for %s in UTC', (typed, zone, utc) => {
    expect(time(typed, zone)).toBe(`${utc}:00.000Z`);
  });

  it('alerts in it', async () => {
    const robot = await startRobot('wecom');
    const receiver = await startWatched({
      ...robot.options,
      timeZone: 'Asia/Shanghai',
      handlers: [quietHandler('a')],
    });
    await operate(receiver, 'a', 'pause');
    await receiver.look();
    const [{ since }] = (await receiver.api('/overview')).body.concerns;
    const local = new Date(since).toLocaleString('sv', { timeZone: 'Asia/Shanghai' }).slice(0, 16);
    expect(robot.messages).toEqual([expect.stringContaining(`Since ${local} Asia/Shanghai`)]);
  });

  it('writes dates and numbers in the workbook, and names the zone', async () => {
    const receiver = await withLeaver({ personField: 'employeeNo' });
    const output = join(scratchFolder(), 'leavers.xlsx');
    await command(receiver, `export leavers --output ${output}`, '', BEIJING);
    const [header, cells] = await readSheet(readFileSync(output));
    const row = Object.fromEntries(header!.map((name, index) => [name, cells![index]]));
    expect(row).toMatchObject({ seconds: 1.5, person: '0100', 'returnedAt (Asia/Shanghai)': null });
    expect(row['receivedAt (Asia/Shanghai)'].getTime() / 1000).toBeCloseTo(
      Date.parse('2026-12-25T10:38Z') / 1000,
      1,
    );
  });
});

it('writes real dates in UTC, and says so, without the setting', async () => {
  const output = join(scratchFolder(), 'leavers.XLSX');
  const receiver = await withLeaver();
  await command(receiver, `export leavers --output ${output}`);
  const [header, row] = await readSheet(readFileSync(output));
  expect(header!.slice(5, 10)).toEqual([
    'receivedAt (UTC)',
    'handler',
    'status',
    'at (UTC)',
    'seconds',
  ]);
  expect(row!.slice(5, 10)).toEqual([expect.any(Date), 'crm', 'done', expect.any(Date), 1.5]);
  expect((await receiver.api('/leavers/export?timeZone=Beijing')).body.message).toEqual([
    'timeZone must be an IANA name, such as Asia/Shanghai',
  ]);
});

it('says which period it took, and refuses one that holds no time', async () => {
  const receiver = await withLeaver();
  const notice = async (flags) =>
    (await command(receiver, `export leavers ${flags}`, '', BEIJING)).stderr;
  expect(await notice('--until 2026-12-25')).toBe(
    "Wrote 0 rows for the leavers from the ledger's start to just before 2026-12-25 00:00 Asia/Shanghai.\n",
  );
  expect(await notice('--since 2026-12-25')).toBe(
    'Wrote 1 row for the leavers from 2026-12-25 00:00 Asia/Shanghai to now.\n',
  );
  expect(
    await command(receiver, 'export leavers --since 2026-12-25 --until 2026-12-25'),
  ).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--since must be before --until'),
  });
  for (const path of ['/leavers', '/leavers/export']) {
    expect(await receiver.api(`${path}?since=1d&until=2d`)).toMatchObject({
      status: 400,
      body: { message: [expect.stringContaining('since must be before until')] },
    });
  }
});

it.each([
  ['leavers', 'a.csv', '', /^\uFEFFuserId,/],
  ['users', 'a.xlsx', ' --attributes x', /^PK/],
  ['leavers', 'a.txt', '', /^\{"userId"/],
  ['leavers', 'a.csv', ' --format jsonl', /^\{"userId"/],
])('chooses the format of %s by the ending of %s%s', async (records, name, flags, start) => {
  const output = join(scratchFolder(), name);
  await command(await withLeaver(), `export ${records} --output ${output}${flags}`);
  expect(readFileSync(output, 'utf8')).toMatch(start);
});

it('leaves the earlier file when an export fails half way, and writes through a link', async () => {
  const receiver = await startReceiver();
  await receiver.accept('CREATE_USER', { username: 'a', note: 'x'.repeat(40_000) });
  const folder = scratchFolder();
  const [output, link] = [join(folder, 'users.xlsx'), join(folder, 'link')];
  writeFileSync(output, 'earlier');
  expect((await command(receiver, `export users --output ${output}`)).stderr).toContain(
    'does not fit',
  );
  expect([readFileSync(output, 'utf8'), readdirSync(folder)]).toEqual(['earlier', ['users.xlsx']]);

  symlinkSync(output, link);
  await command(receiver, `export users --output ${link}`);
  expect([lstatSync(link).isSymbolicLink(), existsSync(output)]).toEqual([true, true]);
  expect(JSON.parse(readFileSync(output, 'utf8')).username).toBe('a');
});

it("keeps check's records out of the ledger, and out of the brake's count", async () => {
  const receiver = await startReceiver({ leaverLimit: '1/1h', handlers: [quietHandler('crm')] });
  const check = async () => expect((await warmCli(['check', receiver.url])).status).toBe(0);
  await check();
  await remove(receiver, 'a');
  await check();
  await drained(receiver);
  expect(await ledger(receiver)).toEqual(['a: crm done']);
});

it('finds a leaver by part of their username, in any case, and downloads what it lists', async () => {
  const receiver = await startReceiver();
  await hire(receiver, 'Li.Na', 'liXna', 'Émile_Ж', '李娜');
  await remove(receiver, 'Li.Na', 'liXna', 'Émile_Ж', '李娜');
  const found = async (q) => (await ledger(receiver, `?q=${encodeURIComponent(q)}`)).join('');
  expect(await Promise.all(['li.na', 'NA', 'émILE_ж', '娜', '%', 'i_n'].map(found))).toEqual([
    'Li.Na:',
    'Li.Na:liXna:',
    'Émile_Ж:',
    '李娜:',
    '',
    '',
  ]);
  const headers = { authorization: `Bearer ${SECRETS.adminToken}` };
  const answer = await fetch(`${receiver.origin}/api/v1/leavers/export?q=NA&format=csv`, {
    headers,
  });
  expect(parse(await answer.text(), { columns: true })).toMatchObject([
    { username: 'liXna' },
    { username: 'Li.Na' },
  ]);
  expect((await receiver.api('/leavers/export', { token: SECRETS.apiToken })).status).toBe(403);
});

it('says in the steps for a restore whom the ledger never gets', () => {
  expect(readFileSync('docs/backup.md', 'utf8')).toContain(
    'who also joined after the backup is never entered',
  );
});
