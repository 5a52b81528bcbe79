import type { Page } from 'playwright-core';
import { systemWithGroups } from '../../access/accounts/support.js';
import { command, post } from '../../access/leavers/support.js';
import { failed, operate, settled } from '../../support/deliveries.js';
import { eventually, range } from '../../support/wait.js';
import { button, link, openConsole, prefixed, reads, region, sees, widthOf } from './chromium.js';
import { serviceWithSystem } from './with-accounts.js';

const PHONE = { viewport: { width: 360, height: 740 } };
const HTML = `<b>${'bold'.repeat(15)}</b>`;

/** One finding of each kind. */
async function serviceWithFindings() {
  const { system, service } = await serviceWithSystem();
  system.add('namesake', { email: 'another@example.com' });
  system.add(HTML, { id: 12_345 });
  for (const id of ['left', 'locked', 'moved', 'back', 'namesake']) await service.hire(id);
  await settled(service);
  await service.remove('left');
  await service.change('moved', { title: 'Contractor' });
  await service.change('back', { disabled: true });
  await settled(service);
  // Its delivery is skipped, so the account that we closed stays closed.
  await operate(service, 'crm', 'pause');
  await service.change('back', { disabled: false });
  const open = await service.list('/deliveries?handler=crm&status=pending');
  for (const { id } of open) await service.api(`/deliveries/${id}/skip`, { method: 'POST' });
  await operate(service, 'crm', 'resume');
  for (const username of ['left', 'moved']) system.named(username).active = true;
  system.named('locked').active = false;
  await service.later();
  return { system, service };
}

const buttonOf = (page: Page, handler: string, name: string) =>
  page.getByRole('article', { name: handler }).getByRole('button', { name });

const down = () => {
  throw new Error('<i>down</i>');
};

const greens = (page: Page) => page.getByRole('main').locator('.good').allInnerTexts();

it('pushes the named people, and says that this reopens a locked account', async () => {
  const { system, service } = await serviceWithSystem();
  await service.hire('a', { username: 'li wei', email: 'li@example.com' });
  await service.hire('b', { username: 'wang' });
  await service.idle();
  await service.later();
  for (const row of system.rows) row.active = false;
  const page = await openConsole(await prefixed(service.origin), 'handlers');
  const users = page.getByLabel('Usernames or ids');

  await buttonOf(page, 'crm', 'Push…').click();
  await sees(page, 'reopened if someone locked it by hand');
  // With nobody named, the question stays.
  await button(page, 'Push users').click();
  await users.fill('wang\nnobody');
  await button(page, 'Push users').click();
  await sees(page, 'No user has the username or id "nobody"');
  await service.idle();
  expect(system.rows.map(({ active }) => active)).toEqual([false, false]);

  expect(await users.inputValue()).toBe('wang\nnobody');
  await users.fill(' li wei \n\nb\n');
  await button(page, 'Push users').click();
  await sees(page, '2 users are queued for crm');
  await eventually(() => expect(system.rows.map(({ active }) => active)).toEqual([true, true]));

  await button(page, '中文').click();
  await buttonOf(page, 'mail', '推送…').click();
  await page.getByLabel('用户名或 ID').fill('wang');
  await button(page, '推送用户').click();
  await sees(page, '1 名用户已排队推送给 mail');
  await eventually(() => expect(service.output.stdout).toContain('Mail: backfill wang'));
});

it('settles a conflict by a link, which only a handler that keeps accounts offers', async () => {
  const { system, service } = await serviceWithSystem();
  system.add('li', { email: 'old@example.com' });
  await service.hire('li');
  await failed(service);
  const page = await openConsole(service.origin, 'handlers', { locale: 'en' });
  await buttonOf(page, 'crm', 'Link…').click();
  expect(await buttonOf(page, 'mail', 'Link…').count()).toBe(0);
  await page.getByLabel('Username or id').fill('li');
  await page.getByLabel('The account’s id').fill('1');
  await page.keyboard.press('Escape');
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect(await service.list('/users/li/accounts')).toEqual([]);

  await button(page, '中文').click();
  await buttonOf(page, 'crm', '关联…').click();
  await page.getByLabel('OneAccess 中的用户名或 ID').fill('li');
  await page.getByLabel('账号 ID').fill(' 1 ');
  await page.keyboard.press('Enter');
  await sees(page, '关联已保存');
  await service.idle();
  expect(system.rows).toMatchObject([{ id: 1, email: 'li@example.com' }]);

  system.accounts.find = down;
  await button(page, 'English').click();
  await buttonOf(page, 'crm', 'Link…').click();
  await page.getByLabel('Username or id').fill('li');
  await page.getByLabel('The account’s id').fill('2');
  await page.keyboard.press('Enter');
  await sees(page, 'crm could not be asked about that account');
  await service.ask('link', { user: 'li', accountId: '3', force: true });
  await link(page, 'Trail').click();
  await reads(
    page.getByRole('main'),
    /asked to link.*id is 3\. It was told to link even if.*handed to the service.*asked to link.*id is 2\. The system could not.* linked an account/s,
  );
});

it('speaks of usernames in use only before a replay to a plain handler', async () => {
  const { service } = await serviceWithSystem();
  const page = await openConsole(service.origin, 'handlers');
  await buttonOf(page, 'mail', 'Replay leavers…').click();
  await reads(page.getByRole('dialog'), /whose username now belongs/);
  await button(page, 'Cancel').click();
  await buttonOf(page, 'crm', 'Replay leavers…').click();
  await reads(page.getByRole('dialog'), /Anyone who is active again is left out/);
});

it('reviews, applies once that is confirmed, and shows in the ledger that a leaver was still in', async () => {
  const { system, service } = await serviceWithFindings();
  const before = system.lines();
  const page = await openConsole(await prefixed(service.origin), 'handlers');
  await sees(page, 'never been reviewed');
  expect(await region(page, 'Accounts in mail').count()).toBe(0);
  expect(await button(page, 'Apply…').isDisabled()).toBe(true);
  await button(page, 'Review now').click();
  await reads(
    region(page, 'Accounts in crm'),
    /6 findings are open\. 6 accounts were reviewed on \d{4}/,
  );
  await reads(region(page, 'Leavers who still have access'), /They have left.*left/s);
  await reads(region(page, 'Conflicts'), /namesake\s+Account id 1\s.*press Link/s);
  await reads(region(page, 'Orphan accounts'), /no known user.*<b>bold.*Account id 12345/s);
  await reads(region(page, 'Unwanted accounts'), /should not have.*moved/s);
  await reads(region(page, 'Missing accounts'), /should have an open.*back/s);
  await reads(region(page, 'Locked accounts'), /press Push.*locked/s);
  expect(await region(page, 'Orphan accounts').getByRole('link').count()).toBe(0);

  const left = await region(page, 'Leavers who still have access')
    .getByRole('link')
    .getAttribute('href');
  await button(page, 'Apply…').click();
  await sees(page, 'This closes 2 accounts, and creates or reopens 1.');
  await button(page, 'Cancel').click();
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect(system.lines()).toEqual(before);
  await button(page, 'Apply…').click();
  await button(page, 'Review and apply').click();
  await sees(page, '3 findings are open');
  await sees(page, '3 findings have been dealt with');
  expect(await region(page, 'Leavers who still have access').count()).toBe(0);
  await settled(service);
  const isOpen = (username: string) => system.named(username).active;
  expect(['left', 'moved', 'back', 'locked', HTML].map(isOpen)).toEqual([
    false,
    false,
    true,
    false,
    true,
  ]);

  await page.goto(new URL(left!, page.url()).href);
  await sees(page, 'was deleted on');
  await reads(
    region(page, 'Accounts'),
    new RegExp(`crm\\s+left\\s+Account id ${system.named('left').id}`),
  );
  await link(page, 'When they left').click();
  await reads(
    region(page, 'Ended'),
    /Done\s+crm\s+The account left was confirmed closed on \d{4}.*Found open, and closed again on \d{4}/s,
  );
  await button(page, '中文').click();
  await reads(region(page, '已结束'), /核实账号 left 已关闭.*再次关闭/s);
});

it('shows the report in Chinese, on a phone', async () => {
  const { service } = await serviceWithFindings();
  const page = await openConsole(service.origin, 'handlers', PHONE);
  await button(page, '中文').click();
  await button(page, '立即审查').click();
  await reads(region(page, 'crm 中的账号'), /6 处待处理。\s*于 \d{4}年.*审查了 6 个账号/);
  const advice = await region(page, 'crm 中的账号').locator('.advice p').allInnerTexts();
  expect(advice).toEqual(range(6).map(() => expect.stringMatching(/。$/)));
  expect(await widthOf(page)).toBeLessThanOrEqual(PHONE.viewport.width);
  await button(page, '执行…').click();
  await sees(page, '将关闭 2 个、开通 1 个账号');
  await button(page, '审查并执行').click();
  await sees(page, '3 处已处理');
});

it("mends groups from the review, and shows them on the person's page and in the trail", async () => {
  const { system, service } = await serviceWithSystem(systemWithGroups());
  await service.hire('li', { organizationId: 'sales' });
  await settled(service);
  system.named('li').groups = [HTML];
  await service.later();
  const page = await openConsole(service.origin, 'handlers', PHONE);
  await button(page, 'Review now').click();
  await reads(
    region(page, 'In a group that they should not be in'),
    /press Take out.*li\s+<b>bold/s,
  );
  await reads(region(page, 'Missing from a group'), /Press Put in.*li\s+sales/s);
  expect(await widthOf(page)).toBeLessThanOrEqual(PHONE.viewport.width);
  await button(page, 'Apply…').click();
  await sees(page, 'groups that it ends: 1. That it adds: 1.');
  await button(page, 'Review and apply').click();
  await eventually(() => expect(system.named('li').groups).toEqual(['sales']));
  await settled(service);

  await page.goto(`${service.origin}/console#directory?user=li`);
  await reads(region(page, 'Accounts'), /Groups at the last delivery:\s+sales/);
  await reads(
    region(page, 'Trail'),
    /took li out of the group <b>bold.*put li into the group sales in crm/s,
  );
  expect(await widthOf(page)).toBeLessThanOrEqual(PHONE.viewport.width);
  await button(page, '中文').click();
  await sees(page, '加入了 crm 的用户组 sales');
});

it('says why a review failed, with no report and beside the last one', async () => {
  const { system, service } = await serviceWithSystem();
  const { list } = system.accounts;
  system.accounts.list = down;
  await service.ask('review');
  const page = await openConsole(service.origin, 'handlers');
  await reads(region(page, 'Accounts in crm'), /No report yet\..*<i>down<\/i>/);

  system.accounts.list = list;
  await service.ask('review');
  await eventually(async () =>
    expect((await service.api('/handlers/crm/review')).status).toBe(200),
  );
  system.accounts.list = down;
  await button(page, 'Review now').click();
  await reads(region(page, 'Accounts in crm'), /last review failed.*<i>down<\/i>.*reviewed on/s);
});

it('says when only the first findings are listed, and why too many are not applied', async () => {
  const { system, service } = await serviceWithSystem();
  for (const n of range(6)) await service.hire(`u${n}`);
  await service.idle();
  for (const n of range(6)) await service.remove(`u${n}`);
  await service.idle();
  for (const row of system.rows) row.active = true;
  for (const n of range(1001)) system.add(`stray${n}`);
  await service.ask('review', { apply: true });
  const page = await openConsole(service.origin, 'handlers');
  await sees(page, '1,007 findings are open');
  await sees(page, 'would close 6 of the');
  await reads(
    region(page, 'Orphan accounts'),
    /first 1,000 are listed\. Settle these, and the next review/,
  );
  await button(page, 'Next').click();
  await sees(page, 'stray19');
  await button(page, '中文').click();
  await sees(page, '这会关闭 6 个');
});

it('tells apart a leaver who had no account, one who is erased, and a close that fails or waits', async () => {
  const { system, service } = await serviceWithSystem();
  await service.hire('none', { title: 'Contractor' });
  for (const id of ['stuck', 'erased']) await service.hire(id);
  await service.idle();
  await service.remove('erased');
  await service.idle();
  await post(service, '/users/erased/erase');
  system.accounts.close = () => undefined;
  for (const id of ['none', 'stuck']) await service.remove(id);
  await eventually(async () =>
    expect(await service.list('/deliveries')).toMatchObject([{ attempts: 1 }]),
  );
  await service.hire('lags');
  await eventually(async () => expect(await service.list('/users/lags/accounts')).toHaveLength(1));
  system.accounts.find = () => undefined;
  await service.remove('lags');
  await eventually(async () =>
    expect(await service.list('/deliveries?userId=lags')).toMatchObject([
      { attempts: 0, lastError: expect.any(String) },
    ]),
  );
  // So that it waits for as long as the test takes.
  await operate(service, 'crm', 'pause');
  const page = await openConsole(service.origin, 'leavers');
  await reads(region(page, 'Ended'), /none.*crm\s+No open account was found on \d{4}/s);
  await reads(region(page, 'Still open'), /stuck.*Failing\s+crm.*still open\s+Done\s+mail/s);
  await reads(
    region(page, 'Ended'),
    /crm\s+The account, whose name is erased, was confirmed closed/,
  );
  await reads(region(page, 'Still open'), /lags[^]*Pending\s+crm[^]*The system does not show yet/);
});

it('is green nowhere from when an account is found open, and says what is to come', async () => {
  const { system, service } = await serviceWithSystem();
  for (const id of ['left', 'stays']) await service.hire(id);
  await service.idle();
  await service.remove('left');
  await service.idle();
  await command(service, 'reconcile --file -', 'stays\n');
  system.named('left').active = true;
  await service.ask('review');
  const page = await openConsole(service.origin, 'directory?user=left');
  await sees(page, 'Their revocation is still open');
  await link(page, 'Reconciliation').click();
  await reads(page.getByRole('main'), /No finding is open, but a leaver may still have access/);
  expect(await greens(page)).toEqual([]);
  await link(page, '1 closing is still to come').click();
  await reads(region(page, 'Still open'), /Found open\s+crm.*left has been found open since/s);

  system.accounts.close = down;
  await link(page, 'To close it').click();
  await sees(page, 'A leaver may still have access');
  await sees(page, '1 finding is open');
  expect(await greens(page)).toEqual([]);
  await service.ask('review', { apply: true });
  await eventually(async () =>
    expect((await service.api('/handlers/crm/review')).body.open).toBe(0),
  );
  await link(page, 'Overview').click();
  await sees(page, 'Failed deliveries');
  await sees(page, 'A leaver may still have access');
  expect(await page.locator('.notice.good').count()).toBe(0);
  for (const [view, report] of Object.entries({
    Handlers: 'reviewed on',
    Reconciliation: 'Compared with',
  })) {
    await link(page, view).click();
    await sees(page, report);
    await link(page, '1 closing is still to come').waitFor();
    expect(await greens(page)).toEqual([]);
  }

  await link(page, 'Leavers').click();
  await link(page, 'See the delivery').click();
  await button(page, 'Skip…').click();
  await page.getByLabel('Give the reason').fill('Handover');
  await button(page, 'Skip delivery').click();
  await sees(page, '1 delivery skipped');
  await link(page, 'Leavers').click();
  await reads(
    region(page, 'Ended'),
    /Skipped\s+crm\s+Handover\s+The account left has been found open/,
  );
  await link(page, 'Handlers').click();
  await sees(page, 'which the next review checks');
});

it('names the accounts that have no usable username', async () => {
  const { system, service } = await serviceWithSystem();
  for (const name of ['named', 'open', 'closed']) system.add(name, { active: name !== 'closed' });
  for (const row of system.rows.slice(1)) row.username = '';
  await service.ask('review');
  await eventually(async () =>
    expect((await service.api('/handlers/crm/review')).status).toBe(200),
  );
  const page = await openConsole(service.origin, 'handlers');
  await reads(region(page, 'Orphan accounts'), /\(no username\)\s+Account id 2/);
  await sees(page, 'have no usable username: 2, 3');
});
