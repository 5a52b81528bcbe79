import { startMock } from '../../support/http.js';
import { startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { button, link, openConsole, sees } from './chromium.js';

/** The console's list of failed deliveries, one for each username, to a target that is down. */
async function openFailed(...usernames: string[]) {
  const target = { isUp: false, taken: [] as string[] };
  const service = await startService({
    FORWARD_URL: await startMock((body, _, response) => {
      if (target.isUp) target.taken.push(body);
      response.writeHead(target.isUp ? 200 : 503).end();
    }),
    FORWARD_SECRET: Buffer.alloc(32, 'secret').toString('base64'),
    ONEACCESS_RETRY_SCHEDULE: '1ms',
  });
  for (const username of usernames) await service.accept('CREATE_USER', { username });
  await eventually(async () =>
    expect(await service.list('/deliveries?status=failed')).toHaveLength(usernames.length),
  );
  const page = await openConsole(service.origin, 'overview');
  await link(page, 'Go to Deliveries').click();
  await sees(page, '503');
  target.isUp = true;
  return { page, service, taken: target.taken };
}

it('retries one failed delivery, and then all', async () => {
  const { page, taken } = await openFailed('first', 'second', 'third');
  await button(page, 'Retry').first().click();
  await eventually(() => expect(taken).toEqual([expect.stringContaining('"first"')]));

  await button(page, 'Retry all failed').click();
  await sees(page, '2 deliveries queued');
  await sees(page, 'No failed deliveries');
  await eventually(() => expect(taken).toHaveLength(3));
});

it('skips a delivery only once that is confirmed', async () => {
  const { page, service, taken } = await openFailed('first');
  // Enter lands on Cancel.
  for (const key of ['Escape', 'Enter']) {
    await button(page, 'Skip…').press('Enter');
    await page.getByRole('dialog').waitFor();
    await page.keyboard.press(key);
    await page.locator('dialog').waitFor({ state: 'detached' });
    expect(await service.list('/deliveries')).toHaveLength(1);
  }
  await button(page, 'Skip…').click();
  await button(page, 'Skip delivery').click();
  await sees(page, '1 delivery skipped');
  expect(await service.list('/deliveries')).toEqual([]);
  expect(taken).toEqual([]);
});
