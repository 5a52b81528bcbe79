// An operator's ordinary jobs, each done in the console alone, on default settings. The tests speak
// to the service only as OneAccess does.
import type { Locator, Page } from 'playwright-core';
import { readSheet } from 'read-excel-file/node';
import { fakeSystem, withShortcuts } from '../../access/accounts/support.js';
import { sql } from '../../support/database.js';
import { startService } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { eventually, gate, range } from '../../support/wait.js';
import { button, link, openConsole, reads, region, sees, widthOf } from './chromium.js';
import { serviceWithSystem } from './with-accounts.js';

const PHONE = { viewport: { width: 390, height: 844 } };
const press = (place: Locator, name: string) =>
  place.getByRole('button', { name, exact: true }).first().click();
const confirm = (page: Page, name: string) => press(page.getByRole('dialog'), name);
const isGone = (place: Locator) => place.waitFor({ state: 'detached' });

/** A directory that was filled before there was a handler, and a system that was kept by hand. */
async function firstDay() {
  const before = withShortcuts((await startService()) as any);
  const system = fakeSystem();
  for (const n of range(56)) {
    await before.hire(`u${n}`, { name: `Person ${n}` });
    system.add(`u${n}`);
  }
  for (const n of range(6)) await before.remove(`u${n}`);
  system.named('u10').email = 'old-address@example.org';
  for (const name of ['test1', 'test2', 'intern', 'Person.Late']) system.add(name);
  await before.hire('late');
  await before.kill('SIGTERM');
  return serviceWithSystem(system, { DATABASE_URL: before.databaseUrl });
}

it('brings a system of 60 accounts into line on its first day', async () => {
  const { system, service } = await firstDay();
  const page = await openConsole(service.origin, 'handlers');
  const review = region(page, 'Accounts in crm');
  const isOpen = (username: string) => system.named(username).active;

  const [{ list }, slow] = [system.accounts, gate()];
  system.accounts.list = () => slow.opened.then(list);
  await press(review, 'Review now');
  await reads(review, /A review is running/);
  slow.open();
  await reads(review, /12 findings are open\. 60 accounts/);

  const orphans = region(page, 'Orphan accounts');
  await press(orphans.getByRole('article').filter({ hasText: 'Person.Late' }), 'Link…');
  await page.getByLabel('Username or id').fill('lat');
  await confirm(page, 'Link account');
  await reads(page.getByRole('dialog'), /No user has the username or id "lat"/);
  expect(await page.getByLabel('Username or id').inputValue()).toBe('lat');
  await page.getByLabel('Username or id').fill('late');
  await confirm(page, 'Link account');
  await isGone(region(page, 'Missing accounts'));

  await press(review, 'Apply…');
  await reads(page.getByRole('dialog'), /closes 6 accounts, and creates or reopens 0/);
  await button(page, 'Review and apply').dblclick();
  await reads(page.getByRole('dialog'), /lose an account or a group: 6\..*60 accounts/s);
  expect(isOpen('u0')).toBe(true);
  await confirm(page, 'Apply anyway');
  await isGone(region(page, 'Leavers who still have access'));
  await eventually(() =>
    expect(range(7).map((n) => isOpen(`u${n}`))).toEqual([...Array(6).fill(false), true]),
  );

  await press(orphans.getByRole('article').filter({ hasText: 'intern' }), 'Close…');
  await confirm(page, 'Close account');
  await isGone(orphans.getByText('intern'));
  expect(['intern', 'test1'].map(isOpen)).toEqual([false, true]);
  await page.getByRole('checkbox', { name: 'Select all' }).check();
  await press(orphans, 'Close selected…');
  await reads(page.getByRole('dialog'), /these 2 accounts.*test1.*test2/s);
  await confirm(page, 'Close accounts');
  await isGone(orphans);
  expect(['test1', 'test2'].map(isOpen)).toEqual([false, false]);

  await press(page.getByRole('article', { name: 'crm' }), 'Backfill…');
  await confirm(page, 'Start backfill');
  await sees(page, 'Backfill: 50 of 51');
  await press(review, 'Review now');
  const conflicts = region(page, 'Conflicts');
  await reads(
    conflicts,
    /Person 10 \(u10\)\s+u10@example.com\s+Works here.*old-address@example.org.*emails differ/s,
  );
  await press(conflicts, 'Link…');
  await confirm(page, 'Link account');
  await isGone(conflicts);
  await sees(page, 'Backfill: 51 of 51');

  system.named('u20').active = false;
  await press(review, 'Review now');
  await press(region(page, 'Locked accounts'), 'Push…');
  await confirm(page, 'Push user');
  await isGone(region(page, 'Locked accounts'));
  await eventually(() => expect(isOpen('u20')).toBe(true));
  await press(review, 'Review now');
  await reads(review, /Nothing is left open/);
  await link(page, 'Overview').click();
  await sees(page, 'Nothing needs a person');
  expect(system.rows.filter(({ active }) => active)).toHaveLength(51);
});

it("gives an auditor in Beijing one quarter's leavers, in Chinese and on a phone", async () => {
  const service = withShortcuts((await startService()) as any);
  const leftAt = {
    march: '2026-03-31T15:59:00.000Z',
    april: '2026-03-31T16:30:00.000Z',
    june: '2026-06-30T15:30:00.000Z',
    july: '2026-06-30T16:30:00.000Z',
  };
  for (const [id, at] of Object.entries(leftAt)) {
    await service.hire(id);
    await service.remove(id);
    await sql(
      service.databaseUrl,
      `UPDATE oneaccess_leavers SET id = '${at} 1', received_at = '${at}' WHERE user_id = '${id}'`,
    );
  }
  const page = await openConsole(service.origin, 'overview', {
    ...PHONE,
    timezoneId: 'Asia/Shanghai',
  });
  await button(page, '中文').click();
  await page.getByRole('navigation').getByRole('link', { name: '离职人员' }).click();
  await page.getByLabel('从', { exact: true }).fill('2026-04-01');
  await page.getByLabel('至', { exact: true }).fill('2026-06-30');
  await reads(
    region(page, '已结束').getByRole('list'),
    /^june.*6月30日 23:30.*april.*4月1日 00:30[^a-z]*$/s,
  );
  expect(await widthOf(page)).toBe(390);

  const [file] = await Promise.all([page.waitForEvent('download'), button(page, '下载').click()]);
  expect(file.suggestedFilename()).toBe('leavers_from-2026-04-01_to-2026-06-30_Asia-Shanghai.xlsx');
  const [header, ...rows] = await readSheet(await file.path());
  expect(header![5]).toBe('receivedAt (Asia/Shanghai)');
  const minuteOf = (date) => new Date(date.getTime() + 500).toISOString().slice(0, 16);
  expect(rows.map((row) => [row[1], minuteOf(row[5])])).toEqual([
    ['june', '2026-06-30T23:30'],
    ['april', '2026-04-01T00:30'],
  ]);
});

it('finds out why each of three namesakes has no account, and mends it', async () => {
  const { system, service } = await serviceWithSystem(fakeSystem(), {});
  await service.accept('UPDATE_ORGANIZATION', { id: 'root', name: '公司' });
  for (const [n, name] of ['研发', '销售', '财务'].entries()) {
    await service.accept('UPDATE_ORGANIZATION', { id: `d${n}`, name, parentId: 'root' });
    await service.accept('UPDATE_ORGANIZATION', { id: `t${n}`, name: '一组', parentId: `d${n}` });
  }
  const wrongKey = service.senderWith({ signatureKey: 'another-key-of-16' });
  for (const n of range(25)) await wrongKey.send('CREATE_USER', { username: `lost${n}` });
  const { put } = system.accounts;
  system.accounts.put = (user, account) => {
    if (user.id === 'y0') return put(user, account);
    throw new Error(`No seat for ${user.username}`);
  };
  for (const n of range(3))
    await service.hire(`y${n}`, { username: `yang${n}`, name: '杨英芳', organizationId: `t${n}` });
  await service.send('UPDATE_USER', { id: 'y2', username: 'yang0' });
  await eventually(() => expect(system.rows).toHaveLength(1));
  system.named('yang0').active = false;

  const page = await openConsole(service.origin, 'overview');
  const refused = region(page, 'Refused callbacks');
  await reads(refused, /25 callbacks.*accepted since.*What to do now.*full sync/s);
  expect(await refused.getByRole('article').count()).toBe(2);
  await press(refused.getByRole('article').filter({ hasText: '25 callbacks' }), 'Dismiss…');
  await confirm(page, 'Dismiss refusals');
  await reads(refused, /25 callbacks, from [\d :-]+\s+Dismissed/);

  await link(page, 'Directory').click();
  await page.getByRole('searchbox').fill('杨 英芳');
  const found = region(page, 'Users').getByRole('link');
  await reads(region(page, 'Users'), /研发 \/ 一组.*销售 \/ 一组.*财务 \/ 一组/s);
  const [accounts, waiting] = [region(page, 'Accounts'), region(page, 'Not delivered yet')];
  const push = async () => {
    await press(accounts, 'Push…');
    await confirm(page, 'Push user');
    await reads(accounts, /Their account is open\./);
  };
  await found.nth(0).click();
  await reads(accounts, /Someone else has closed/);
  await push();

  await found.nth(1).click();
  await reads(waiting, /No seat for yang1/);
  expect(await page.getByRole('main').innerText()).not.toContain('No seat for yang2');
  await press(waiting, 'Skip…');
  await confirm(page, 'Skip delivery');
  await reads(accounts, /should have an account, and have none.*admin-token skipped one/s);
  system.accounts.put = put;
  await push();

  await found.nth(2).click();
  await reads(refused, /Two identities are never merged/);
  await push();
  expect(system.lines()).toEqual([
    '1 yang0 open',
    expect.stringMatching(/open/),
    expect.stringMatching(/open/),
  ]);

  await service.change('y2', { organizationId: 't0' });
  await reads(region(page, 'History'), /财务 \/ 一组 → 研发 \/ 一组/);
  await link(page, 'When they left').click();
  await sees(page, 'Still open');
  await page.goBack();
  await eventually(async () => expect(await found.count()).toBe(3));
});

it('finds missed leavers by a comparison, and closes only those that it has shown', async () => {
  const usernames = range(20).map((n) => `u${n}`);
  const tenant = await startTenant(usernames);
  const { ONEACCESS_RECONCILE_EVERY, ...credentials } = tenant.env;
  const { system, service } = await serviceWithSystem(fakeSystem(), credentials);
  for (const id of usernames) await service.hire(id);
  await eventually(() => expect(system.rows).toHaveLength(20));
  const closed = () => system.rows.filter(({ active }) => !active).map(({ username }) => username);
  tenant.accounts.splice(0, 7);

  const page = await openConsole(service.origin, 'reconciliation');
  await button(page, 'Compare now').click();
  const gone = region(page, 'Still enabled here, and gone from OneAccess');
  await reads(gone, /u0.*press Apply/s);
  await sees(page, '7 findings are open');
  await press(gone, 'Disable…');
  await confirm(page, 'Compare and apply');
  await eventually(() => expect(closed()).toEqual(['u0']));
  await sees(page, '6 findings are open');

  await button(page, 'Apply…').click();
  await confirm(page, 'Compare and apply');
  await reads(page.getByRole('dialog'), /disables 6 users\. More than 5/);
  tenant.accounts.shift();
  await confirm(page, 'Apply anyway');
  await sees(page, '6 users were disabled');
  await eventually(() => expect(closed()).toEqual(usernames.slice(0, 7)));
  await sees(page, '1 finding is open');
  await reads(gone.getByRole('list'), /^u7\b/);
});
