import type { Page } from 'playwright-core';
import { handlerFile, statusOf } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { cli, startService } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { eventually, range } from '../../support/wait.js';
import { button, link, openConsole, openPage, prefixed, sees } from './chromium.js';

/** Reaches a control with Tab alone, and presses it. */
async function byKeyboard(page: Page, name: string) {
  await page
    .getByRole('button', { name, exact: true })
    .or(page.getByRole('link', { name, exact: true }))
    .first()
    .waitFor();
  for (let stops = 0; stops < 60; stops += 1) {
    if ((await page.evaluate('document.activeElement.textContent.trim()')) === name)
      return page.keyboard.press('Enter');
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab does not reach ${name}`);
}

it('finds a missed leaver, and says when all is equal', async () => {
  const tenant = await startTenant(range(12).map((n) => `u${n}`));
  const service = await startService(tenant.env);
  await service.accept('UPDATE_USER', { id: 'leaver', username: 'leaver', name: '王芳' });
  const page = await openConsole(await prefixed(service.origin), 'overview');
  await sees(page, 'has never been compared');
  await byKeyboard(page, 'Reconciliation');
  await sees(page, 'Not compared yet');
  await byKeyboard(page, 'Compare now');
  await sees(page, '13 findings are open');
  await byKeyboard(page, 'Next');
  await sees(page, 'u11');
  await byKeyboard(page, 'Overview');
  await byKeyboard(page, 'Go to Reconciliation');
  await sees(page, 'To disable them, press Apply');
  await byKeyboard(page, '王芳 leaver');
  await sees(page, 'Gains access');

  await service.accept('DELETE_USER', { id: 'leaver' });
  for (const n of range(12)) await service.accept('CREATE_USER', { username: `u${n}` });
  await service.api('/reconciliation', { method: 'POST' });
  await link(page, 'Overview').click();
  await sees(page, 'last matched OneAccess');
});

it('pauses, backfills once that is confirmed, and resumes', async () => {
  const service = await startService({
    ONEACCESS_HANDLERS: handlerFile(`export default [{ name: 'crm', on: '*', handle() {} }];`),
  });
  await service.accept('CREATE_USER', { username: 'a' });
  const page = await openConsole(await prefixed(service.origin), 'handlers');
  await byKeyboard(page, 'Pause');
  await sees(page, 'crm is paused');
  await byKeyboard(page, 'Backfill…');
  await byKeyboard(page, 'Cancel');
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect((await statusOf(service, 'crm')).backfill).toBeNull();
  await byKeyboard(page, 'Backfill…');
  await byKeyboard(page, 'Start backfill');
  await page.getByRole('progressbar', { name: 'Backfill: 0 of 1' }).waitFor();

  await byKeyboard(page, 'Overview');
  await byKeyboard(page, 'Go to Handlers');
  await byKeyboard(page, 'Resume');
  await sees(page, 'Backfill: 1 of 1');
});

it("shows a user's path, and erases them once they are deleted and that is confirmed", async () => {
  const { origin, accept, list } = await startService();
  for (const [id, parentId] of [['Top'], ['Middle', 'Top']])
    await accept('UPDATE_ORGANIZATION', { id, name: id, parentId });
  await accept('UPDATE_USER', { id: 'u', username: 'private', organizationId: 'Middle' });
  const page = await openConsole(await prefixed(origin), 'directory?user=u');
  await eventually(async () =>
    expect(await page.locator('.path a').allInnerTexts()).toEqual(['Top', 'Middle']),
  );
  await accept('DELETE_USER', { id: 'u' });
  await sees(page, 'Loses access');
  await byKeyboard(page, 'Erase…');
  await byKeyboard(page, 'Cancel');
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect(JSON.stringify(await list('/events'))).toContain('private');
  await byKeyboard(page, 'Erase…');
  await byKeyboard(page, 'Erase for good');
  await sees(page, 'is erased');
  expect(JSON.stringify(await list('/events'))).not.toContain('private');
});

it('keeps the open branches through a search', async () => {
  const { origin, accept } = await startService();
  for (const id of 'AB') await accept('UPDATE_ORGANIZATION', { id, name: id });
  await accept('CREATE_USER', { username: 'member', organizationId: 'B' });
  const page = await openConsole(origin, 'directory');
  await button(page, 'Contents of B').press('Enter');
  await page.getByRole('searchbox').fill('nobody');
  await sees(page, 'Nothing matches');
  await page.getByRole('searchbox').fill('');
  await link(page, 'member').waitFor();
});

it('names the people of unresolved refusals', async () => {
  const { origin, accept, send } = await startService();
  const id = await accept('CREATE_USER', { username: 'li.wei', name: '李伟' });
  await send('UPDATE_USER', { id, disabled: 'maybe' });
  const page = await openConsole(origin, 'overview');
  const notice = page.getByRole('alert').filter({ hasText: 'This affects 李伟' });
  await notice.waitFor();
  await accept('UPDATE_USER', { id, disabled: true });
  await notice.waitFor({ state: 'detached' });
  await sees(page, 'Resolved');
});

it('shows a chat robot that refuses, with its code, until it takes a message', async () => {
  let errcode = 93000;
  const { origin, env } = await startService({
    ONEACCESS_ALERT_URL: await startMock((_, __, response) =>
      response.end(JSON.stringify({ errcode })),
    ),
    ONEACCESS_ALERT_FORMAT: 'wecom',
  });
  await cli(['status', '--send'], { env });
  const page = await openConsole(origin, 'overview');
  const notice = page.getByRole('alert').filter({ hasText: 'the last alert (93000)' });
  await notice.waitFor();
  errcode = 0;
  await cli(['status', '--send'], { env });
  await notice.waitFor({ state: 'detached' });
});

it('dismisses a refusal once that is confirmed, in either language', async () => {
  const { origin, send, list } = await startService();
  for (const id of ['a', 'b']) await send('UPDATE_USER', { id });
  const page = await openConsole(origin, 'overview');
  await byKeyboard(page, 'Dismiss…');
  await byKeyboard(page, 'Cancel');
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect(await list('/refusals?resolved=false')).toHaveLength(2);
  await byKeyboard(page, 'Dismiss…');
  await byKeyboard(page, 'Dismiss refusal');
  await page.getByText('Dismissed', { exact: true }).waitFor();
  await byKeyboard(page, '中文');
  await page.getByText('被拒绝的回调尚未补上').waitFor();
  await byKeyboard(page, '忽略…');
  await byKeyboard(page, '确认忽略');
  await page.getByText('被拒绝的回调尚未补上').waitFor({ state: 'detached' });
  expect(await list('/refusals?resolved=false')).toEqual([]);
});

it("follows the browser's language, with hints and dates, and remembers the switch", async () => {
  const service = await startService();
  const wrong = [
    { token: 'x' },
    { signatureKey: 'x' },
    { signatureKey: '' },
    { algorithm: 'ECB' },
    { encryptionKey: '' },
    { encryptionKey: 'x'.repeat(16) },
  ];
  for (const keys of wrong)
    await service.senderWith(keys as any).send('CREATE_USER', { username: 'a' });
  await service.send('CREATE_USER', {}, { timestamp: 1 });
  for (const type of ['CREATE_USER', 'UPDATE_USER', 'OTHER']) await service.send(type, { id: 'x' });

  const page = await openPage(`${await prefixed(service.origin)}/console`, { locale: 'zh-CN' });
  await page.getByLabel('令牌').fill(service.env['ADMIN_TOKEN']!);
  await page.keyboard.press('Enter');
  await sees(page, '请设置 ONEACCESS_ALGORITHM=ECB。');
  await sees(page, '令牌与 ONEACCESS_TOKEN 不一致');
  const hints = await page
    .getByRole('article')
    .locator('.inset', { hasText: '解决办法' })
    .allInnerTexts();
  expect([hints.length, hints.filter((hint) => !hint.endsWith('。'))]).toEqual([10, []]);
  expect(await page.locator('time').first().innerText()).toMatch(/^\d{4}年\d+月\d+日/);
  expect(await page.getAttribute('html', 'lang')).toBe('zh-CN');

  await byKeyboard(page, 'English');
  await sees(page, 'Security token');
  await page.reload();
  await sees(page, 'Security token');
  await byKeyboard(page, '中文');
  await sees(page, '安全令牌');
});
