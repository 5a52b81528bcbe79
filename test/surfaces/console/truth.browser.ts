import type { Page } from 'playwright-core';
import { command, hire, post, remove } from '../../access/leavers/support.js';
import { backUp, restore } from '../../support/backup.js';
import { drained } from '../../support/deliveries.js';
import { stageOutage, startForwarding } from '../../support/outage.js';
import { startService } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { eventually } from '../../support/wait.js';
import { button, link, openConsole, sees } from './chromium.js';

const textOf = (page: Page) => page.getByRole('main').innerText();

it('is not green while callbacks have a wrong token, nor above any open refusal', async () => {
  const service = await startService();
  await hire(service, 'li');
  const page = await openConsole(service.origin, 'overview');
  await sees(page, 'Nothing needs a person');
  await service.senderWith({ token: 'another' }).send('DELETE_USER', { id: 'li' });
  await sees(page, 'The last callback was refused');
  expect(await textOf(page)).not.toContain('Nothing needs a person');
  expect((await service.api('/overview')).body.concerns).toEqual([]);

  await hire(service, 'wang');
  await sees(page, 'Some refused callbacks are unresolved');
  await button(page, 'Dismiss…').click();
  await button(page, 'Dismiss refusal').click();
  await sees(page, 'Nothing needs a person');
});

it('names a deleted department, and asks nothing unasked after a colleague has released', async () => {
  const service = await startService({ ONEACCESS_LEAVER_LIMIT: '1/1h' });
  const organizationId = await service.accept('CREATE_ORGANIZATION', { code: 's', name: '销售部' });
  for (const id of ['a', 'b', 'c', 'd'])
    await service.accept('UPDATE_USER', { id, username: id, organizationId });
  await remove(service, 'a', 'b');
  await service.accept('DELETE_ORGANIZATION', { id: organizationId });
  const page = await openConsole(service.origin, 'mass-removal');
  await sees(page, '销售部');
  expect(await textOf(page)).not.toContain(organizationId);

  await post(service, '/mass-removal/release');
  await button(page, 'Release…').click();
  await button(page, 'Release').click();
  await sees(page, 'No mass removal is being held');
  await remove(service, 'c', 'd');
  await button(page, 'Refresh').click();
  await sees(page, 'Held since');
  expect(await page.locator('dialog').count()).toBe(0);
});

it('shows a failed comparison once and above nothing green, and whom it has disabled by mistake', async () => {
  const tenant = await startTenant(['li', 'wang']);
  const service = await startService(tenant.env);
  await service.accept('UPDATE_USER', { id: 'id-of-li', username: 'li' });
  await hire(service, 'wang');
  const page = await openConsole(service.origin, 'reconciliation');
  await button(page, 'Compare now').click();
  await sees(page, 'Nothing is left open');

  const accounts = tenant.accounts.splice(0);
  await button(page, 'Compare now').click();
  await sees(page, 'An earlier run left nothing open');
  await button(page, 'Compare now').waitFor();
  expect((await textOf(page)).match(/is empty/g)).toHaveLength(1);
  expect(await page.locator('.notice.good').count()).toBe(0);

  await command(service, 'reconcile --file - --apply', 'wang\n');
  tenant.accounts.push(...accounts);
  await button(page, 'Compare now').click();
  await sees(page, 'To bring them back');
  await sees(page, 'id-of-li');
});

it('keeps the tabs clear of Sign out when the text is enlarged', async () => {
  const service = await startService();
  const page = await openConsole(service.origin, 'overview');
  await page.evaluate("document.body.style.fontSize = '24px'");
  const account = (await page.locator('.account').boundingBox())!;
  for (const tab of await page.getByRole('navigation').getByRole('link').all()) {
    const { x, y, width, height } = (await tab.boundingBox())!;
    const isApart =
      x + width <= account.x || y + height <= account.y || y >= account.y + account.height;
    expect([await tab.innerText(), isApart]).toEqual([expect.any(String), true]);
  }
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(1280);
});

it("shows on a person's page what fails or is held, and their path as it is now", async () => {
  const { service, system } = await startForwarding({ ONEACCESS_LEAVER_LIMIT: '1/1h' });
  system.isUp = true;
  const root = await service.accept('CREATE_ORGANIZATION', { code: 'r', name: 'Wuhan' });
  const id = await service.accept('CREATE_ORGANIZATION', { code: 's', name: 'Sales' });
  await remove(service, 'passes');
  await drained(service);
  system.isUp = false;
  await stageOutage(service, async () => {
    await service.accept('UPDATE_USER', { id: 'li', username: 'li', organizationId: id });
    await hire(service, 'someone.else');
  });
  await service.accept('UPDATE_USER', { id: 'li', disabled: true });

  const page = await openConsole(service.origin, 'directory?user=li');
  const open = page.getByRole('region', { name: 'Not delivered yet' }).getByRole('listitem');
  await eventually(async () =>
    expect(await open.allInnerTexts()).toEqual([
      expect.stringMatching(/^Failing[^]*HTTP 503/),
      expect.stringMatching(/^Held/),
    ]),
  );
  await service.accept('UPDATE_ORGANIZATION', { id, parentId: root });
  await eventually(async () =>
    expect(await page.locator('.path').innerText()).toMatch(/Wuhan[^]*Sales/),
  );
});

it('tells namesakes apart by department, finds a deleted one, and erases only the records that are ticked', async () => {
  const service = await startService();
  const name = { lastName: '王', firstName: '伟' };
  for (const [id, department] of Object.entries({ first: '销售部', second: '研发部' })) {
    const organizationId = await service.accept('CREATE_ORGANIZATION', {
      code: id,
      name: department,
    });
    await service.accept('UPDATE_USER', { id, username: 'WangWei', organizationId, ...name });
    await remove(service, id);
    await service.accept('UPDATE_USER', { id: `${id}2`, username: id, organizationId, ...name });
  }
  const page = await openConsole(service.origin, 'directory');
  await page.getByLabel('Search').fill('王伟');
  await link(page, '王伟 first 销售部').waitFor();
  await link(page, '王伟 second 研发部').waitFor();
  await page.getByLabel('Search').fill('wangwei');
  await link(page, '王伟 WangWei 研发部').click();
  await sees(page, '王伟 (WangWei) was deleted on');
  await sees(page, 'To bring them back');

  await button(page, 'Erase…').click();
  await page.getByRole('dialog', { name: 'personal data of 王伟 (WangWei)' }).waitFor();
  await page.getByRole('checkbox').uncheck();
  await button(page, 'Erase for good').click();
  await sees(page, 'This record is erased');
  await link(page, '王伟 WangWei 销售部').click();
  await sees(page, '王伟 (WangWei) was deleted on');
});

it('advises a file after a restore, where the management API is not set up, and ends the steps', async () => {
  const before = await startService();
  const backup = await backUp(before);
  before.child.kill();
  await before.exited;
  await restore(before, backup);
  const service = await startService({ DATABASE_URL: before.databaseUrl });
  const page = await openConsole(service.origin, 'overview');
  await sees(page, 'reconcile --file FILE --apply');
  await button(page, 'End the steps…').click();
  await button(page, 'End the steps').click();
  await page.getByText('restored from a backup').waitFor({ state: 'detached' });
});
