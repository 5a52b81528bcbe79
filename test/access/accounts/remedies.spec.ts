import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { readSheet } from 'read-excel-file/node';
import { scratchFolder } from '../../support/cleanup.js';
import { sql } from '../../support/database.js';
import { failed, operate, statusOf } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate, range } from '../../support/wait.js';
import { command, concernOf } from '../leavers/support.js';
import { directoryOf, fakeSystem, keeping, reviewed, startSystem } from './support.js';

it('applies only to the users that it is given, and closes an orphan by its id', async () => {
  const system = fakeSystem();
  const before = await directoryOf(async ({ hire, remove }) => {
    for (const n of range(8)) await hire(system.add(`u${n}`).username);
    for (const n of range(7)) await remove(`u${n}`);
  });
  const nameless = Object.assign(system.add('nameless'), { username: '' });
  const crm = await keeping(system, before);
  expect(await reviewed(crm, { closeIds: ['8'] })).toMatchObject({
    codedError: { code: 'notAnOrphan', username: 'u7' },
  });
  const report = await reviewed(crm, {
    apply: true,
    users: ['u1'],
    closeIds: [String(nameless.id)],
  });
  expect(report).toMatchObject({ open: 6, applyLimit: 5, error: null });
  await crm.idle();
  expect(system.rows.filter(({ active }) => !active).map(({ id }) => id)).toEqual([2, 9]);
});

it('counts a finding as settled once it is pushed or linked, and asks for a review to confirm', async () => {
  const system = fakeSystem();
  const crm = await keeping(system);
  system.add('wu', { email: 'old@example.com' });
  for (const id of ['li', 'wu']) await crm.hire(id);
  await failed(crm as any);
  system.named('li').active = false;
  await crm.later();
  expect((await reviewed(crm)).open).toBe(2);

  await crm.ask('push', { users: ['li', 'wu'] });
  expect(await concernOf(crm as any, 'review-open')).toMatchObject({ count: 1 });
  await crm.ask('link', { user: 'wu', accountId: 1 });
  expect(await concernOf(crm as any, 'review-open')).toBeUndefined();
  const wanted = 'SELECT id FROM oneaccess_handlers WHERE is_review_wanted';
  expect(await sql(crm.databaseUrl, wanted)).toEqual([{ id: 'crm' }]);
});

it('shows every replica that a review runs, but not one that was killed', async () => {
  const [system, slow] = [fakeSystem(), gate()];
  system.accounts.list = () => slow.opened.then(() => []);
  const crm = await keeping(system);
  const other = await startReceiver({ databaseUrl: crm.databaseUrl });
  const isRunning = (expected: boolean) =>
    eventually(async () => expect((await statusOf(other, 'crm')).isReviewRunning).toBe(expected));
  await crm.ask('review');
  await isRunning(true);
  slow.open();
  await isRunning(false);
  await sql(
    crm.databaseUrl,
    `UPDATE oneaccess_handlers SET review_seen_at = ${Date.now() - 16_000}`,
  );
  await isRunning(false);
});

it("asks the system how a user's account stands, unless the handler is paused", async () => {
  const system = fakeSystem();
  const crm = await keeping(system);
  await crm.hire('li');
  await crm.idle();
  const shown = async () => (await crm.api('/users/li/situations')).body.items;
  expect(await shown()).toMatchObject([
    { situation: 'open', findings: [], link: { accountId: '1' } },
  ]);
  system.named('li').active = false;
  expect(await shown()).toMatchObject([{ situation: 'locked', skipped: null }]);
  system.accounts.find = () => Promise.reject(new Error('down'));
  expect(await shown()).toMatchObject([{ situation: null, codedError: { cause: 'down' } }]);
  await operate(crm as any, 'crm', 'pause');
  expect(await shown()).toMatchObject([{ codedError: { code: 'handlerPaused' } }]);
  expect([system.calls, (await crm.api('/users/nobody/situations')).status]).toEqual([
    ['put li'],
    404,
  ]);
});

it("forgets the time of a retired handler's last review", async () => {
  const crm = await keeping(fakeSystem(), { reviewEvery: '100ms' });
  const turns = () =>
    sql(crm.databaseUrl, "SELECT id FROM oneaccess_notes WHERE id LIKE 'review-turn-%'");
  await eventually(async () => expect(await turns()).toHaveLength(1));
  await crm.stop();
  expect((await command(crm, 'retire crm')).status).toBe(0);
  expect(await turns()).toEqual([]);
});

it("freezes the review's workbook at its header", async () => {
  const { file } = await startSystem('crm');
  const output = join(scratchFolder(), 'review.xlsx');
  const directory = await directoryOf(({ hire }) => hire('li'));
  await command(directory, `review crm --output ${output}`, '', { ONEACCESS_HANDLERS: file });
  const sheet = strFromU8(unzipSync(readFileSync(output))['xl/worksheets/sheet1.xml']!);
  const frozen = Number(/ySplit="(\d+)"/.exec(sheet)?.[1]);
  expect((await readSheet(readFileSync(output)))[frozen - 1]!.slice(0, 2)).toEqual([
    'kind',
    'username',
  ]);
});
