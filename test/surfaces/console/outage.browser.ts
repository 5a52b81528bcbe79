import type { Page } from 'playwright-core';
import { hire, post, remove } from '../../access/leavers/support.js';
import { drained, failed, handlerFile, operate, statusOf } from '../../support/deliveries.js';
import { allFailed, stageOutage, startForwarding, startOutage } from '../../support/outage.js';
import { startService } from '../../support/service.js';
import { eventually, range } from '../../support/wait.js';
import { button, link, openConsole, sees } from './chromium.js';

const textOf = (page: Page) => page.getByRole('main').innerText();

it('shows an outage on each page, and one click ends it', async () => {
  const { service, system } = await startOutage();
  const page = await openConsole(service.origin, 'overview');
  await sees(page, 'The handler forward keeps failing');
  expect(await textOf(page)).not.toContain('Nothing needs a person');
  await link(page, 'Handlers').click();
  await sees(page, '130 failing');
  expect(await textOf(page)).toMatch(/Failing\s+forward[^]*HTTP 503/);
  await link(page, 'Leavers').click();
  const leavers = page.getByRole('region', { name: 'Still open' }).getByRole('listitem');
  await eventually(async () =>
    expect(await leavers.allInnerTexts()).toEqual(
      Array(10).fill(expect.stringMatching(/Failing\s+forward\s+.*HTTP 503/)),
    ),
  );
  await link(page, 'Deliveries').click();
  await sees(page, '130 deliveries to forward have not got through');
  await button(page, 'Next').click();
  await sees(page, 'Page 2');

  system.isUp = true;
  await button(page, 'Retry all now').click();
  await sees(page, '130 deliveries queued');
  await sees(page, 'No open deliveries');
  expect(system.taken).toBe(130);
  await link(page, 'Overview').click();
  await sees(page, 'Nothing needs a person');
});

it.each(['overview', 'handlers', 'leavers'])(
  'retries everything from the page %s',
  async (view) => {
    const { service, system } = await startForwarding();
    await stageOutage(service, () => hire(service, 'li', 'wang'));
    const page = await openConsole(service.origin, view);
    system.isUp = true;
    await button(page, 'Retry all now').click();
    await sees(page, '2 deliveries queued');
    await drained(service);
  },
);

it("asks why before it skips a leaver's delivery, and lists the skipped with that", async () => {
  const { service } = await startForwarding();
  await stageOutage(service, () => remove(service, 'skipped', 'waiting'));
  const page = await openConsole(service.origin, 'deliveries');
  await button(page, 'Skip…').first().click();
  await page.getByLabel('Give the reason').fill(' ');
  await button(page, 'Skip delivery').click();
  await page.getByLabel('Give the reason').fill('<b>Closed by hand</b>');
  await button(page, 'Skip delivery').click();
  await sees(page, '1 delivery skipped');
  await link(page, 'Leavers').click();
  await page.getByLabel('Filter by status').selectOption('Skipped');
  await sees(page, 'No revocation is open');
  await sees(page, '<b>Closed by hand</b>');
});

it('calls nothing due or queued while its handler is paused', async () => {
  const { service } = await startForwarding();
  await hire(service, 'li');
  await allFailed(service, 1);
  await operate(service, 'forward', 'pause');
  const page = await openConsole(service.origin, 'deliveries');
  await sees(page, 'Waits until the handler is resumed');
  await button(page, 'Retry').click();
  await sees(page, 'gets nothing until it runs again');
  expect(await textOf(page)).not.toMatch(/Due|queued/);
});

it('does not say that a missing handler runs when it is resumed', async () => {
  const { service } = await startForwarding();
  await operate(service, 'forward', 'pause');
  await service.kill('SIGTERM');
  const without = await startService({ DATABASE_URL: service.databaseUrl });
  const page = await openConsole(without.origin, 'handlers');
  await sees(page, 'No replica has this handler');
  await button(page, 'Resume').click();
  await sees(page, 'forward is resumed, but no replica has it');
});

it('says that a backfill waits for an organization, and then that it was skipped', async () => {
  const { service, system } = await startForwarding({ ONEACCESS_RETRY_SCHEDULE: '1ms' });
  system.isUp = true;
  await service.accept('CREATE_ORGANIZATION', { code: 'hq', name: 'HQ' });
  await hire(service, 'li');
  await drained(service);
  system.isUp = false;
  await operate(service, 'forward', 'backfill');
  await failed(service);
  const page = await openConsole(service.origin, 'handlers');
  await sees(page, 'The backfill waits for 1 organization');
  system.isUp = true;
  await post(service, '/deliveries/skip?handler=forward');
  await sees(page, 'Backfill: 1 of 2');
  await sees(page, '1 skipped');
});

it.each(['0131', '013126'])('replays nothing for the half-typed date %s', async (keys) => {
  const service = await startService({
    ONEACCESS_HANDLERS: handlerFile(`export default [{ name: 'crm', on: '*', handle() {} }];`),
  });
  const page = await openConsole(service.origin, 'handlers');
  await button(page, 'Replay leavers…').click();
  await page.getByLabel('Only those who left').pressSequentially(keys);
  await button(page, 'Start replay').click();
  await button(page, 'Cancel').click();
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect((await statusOf(service, 'crm')).replay).toBeNull();
});

it('goes back from a page that has drained', async () => {
  const { service } = await startForwarding();
  await post(service, '/handlers/forward/pause');
  await hire(service, ...range(51).map((n) => `u${n}`));
  const last = (await service.list('/deliveries')).at(-1);
  const page = await openConsole(service.origin, 'deliveries');
  await button(page, 'Next').click();
  await link(page, 'u50').waitFor();
  await post(service, `/deliveries/${last.id}/skip`);
  await link(page, 'u49').waitFor();
});

it('takes a retry of what has just ended for no error, and claims no outage that is over', async () => {
  const { service } = await startForwarding();
  await hire(service, 'li');
  const [{ id }] = await allFailed(service, 1);
  const page = await openConsole(service.origin, 'deliveries');
  await button(page, 'Retry').waitFor();

  await page.route('**/api/**', (route) => route.abort());
  await button(page, 'Retry').click();
  await sees(page, 'may not have been done');
  await sees(page, 'cannot be reached');
  await page.unrouteAll();
  await eventually(async () => expect(await textOf(page)).not.toContain('cannot be reached'));

  await page.route('**/retry', async (route) => {
    await post(service, `/deliveries/${id}/skip`);
    await route.continue();
  });
  await button(page, 'Retry').click();
  await sees(page, 'That delivery has already finished');
  await sees(page, 'No open deliveries');
  expect(await textOf(page)).not.toContain('404');
});
