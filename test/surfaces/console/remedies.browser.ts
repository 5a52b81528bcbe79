import { withShortcuts } from '../../access/accounts/support.js';
import { failed, operate, statusOf } from '../../support/deliveries.js';
import { startService } from '../../support/service.js';
import { eventually, range } from '../../support/wait.js';
import { button, link, openConsole, reads, region, sees } from './chromium.js';
import { serviceWithSystem } from './with-accounts.js';

it('pauses once for a double click, and offers Resume wherever the pause shows', async () => {
  const { service } = await serviceWithSystem();
  await service.hire('li');
  await service.idle();
  const page = await openConsole(service.origin, 'handlers');
  const crm = page.getByRole('article', { name: 'crm' });
  await crm.getByRole('button', { name: 'Pause' }).click();
  await crm.getByRole('button', { name: 'Resume' }).waitFor();
  await crm.getByRole('button', { name: 'Resume' }).dispatchEvent('click', { detail: 2 });
  await service.remove('li');
  await service.ask('push', { users: ['li'] });
  await link(page, 'Deliveries').click();
  await sees(page, 'by a push');
  expect(await statusOf(service as any, 'crm')).toMatchObject({ paused: true });

  await link(page, 'Overview').click();
  await button(page, 'Resume').waitFor();
  await link(page, 'Leavers').click();
  await reads(region(page, 'Still open'), /Pending\s+crm\s+Waits until the handler is resumed/);
  await button(page, 'Resume').click();
  await reads(region(page, 'Ended'), /confirmed closed/);
});

it("settles a leaver's conflict from its delivery, in Chinese, and asks again past an objection", async () => {
  const { system, service } = await serviceWithSystem();
  await operate(service as any, 'crm', 'pause');
  await service.hire('li', { name: '李伟' });
  await service.hire('wu', { title: 'Contractor' });
  await service.remove('li');
  system.add('li', { email: 'wu@example.com' });
  await operate(service as any, 'crm', 'resume');
  await failed(service as any, 2);
  const page = await openConsole(service.origin, 'deliveries');
  await button(page, '中文').click();
  await sees(page, '冲突：账号“li”与此用户同名');
  await button(page, '关闭…').first().waitFor();
  await button(page, '关联…').first().click();
  await reads(
    page.getByRole('dialog'),
    /李伟 \(li\)\s+li@example.com\s+已离职.*wu@example.com.*邮箱不同/s,
  );
  await button(page, '关联账号').click();
  await reads(page.getByRole('dialog'), /属于用户 wu/);
  await button(page, '仍然关联').click();
  await eventually(() => expect(system.lines()).toEqual(['1 li closed']));
});

it('erases a rehired person together with their earlier record, and says so afterwards', async () => {
  const service = withShortcuts((await startService()) as any);
  const hu = { username: 'hu.yan', name: '胡燕' };
  const first = await service.accept('CREATE_USER', { ...hu, mobile: '13800000001' });
  await service.change(first, { disabled: true });
  const second = await service.accept('CREATE_USER', { ...hu, mobile: '13800000002' });
  await service.remove(second);

  const page = await openConsole(service.origin, `directory?user=${second}`);
  await button(page, 'Erase…').click();
  await reads(page.getByRole('dialog'), /胡燕 \(hu\.yan#.*same person’s/s);
  await button(page, 'Erase for good').click();
  await sees(page, 'is erased, in 2 records');
  await sees(page, 'This record is erased');
  await page.getByRole('searchbox').fill('胡燕');
  await sees(page, 'Nothing matches');
  await page.goto(`${service.origin}/console#directory?user=${first}`);
  await sees(page, `The user ${first} was deleted`);
  expect(await page.getByRole('main').innerText()).not.toMatch(/hu\.yan|1380000/);
});

it('comes back to the same page of a list', async () => {
  const service = withShortcuts((await startService()) as any);
  for (const n of range(55)) await service.hire(`u${n}`);
  const page = await openConsole(service.origin, 'events');
  await button(page, 'Next').click();
  await link(page, 'u2').waitFor();
  await page.getByRole('link', { name: 'u2', exact: true }).click();
  await sees(page, 'History');
  await page.goBack();
  await sees(page, 'Page 2');
  await link(page, 'Overview').click();
  await link(page, 'Events').click();
  await sees(page, 'Page 1');
});
