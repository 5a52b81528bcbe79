import { SECRETS } from '../../support/client.js';
import { startService } from '../../support/service.js';
import { startTenant } from '../../support/tenant.js';
import { button, openConsole, openPage, prefixed, sees, signIn } from './chromium.js';

it('signs in with the admin token and not with API_TOKEN, until signing out', async () => {
  const { origin } = await startService();
  const page = await openPage(`${origin}/console`);
  for (const wrong of ['wrong', '令牌']) {
    await signIn(page, wrong);
    await sees(page, 'That is neither an operator’s token nor');
    await signIn(page, SECRETS.apiToken);
    await sees(page, 'That is API_TOKEN');
  }
  await signIn(page);
  await sees(page, 'Connect OneAccess');

  await page.reload();
  await button(page, 'Sign out').click();
  await page.reload();
  await page.getByLabel('Token', { exact: true }).waitFor();
  expect(await page.evaluate('sessionStorage.length + localStorage.length')).toBe(0);
});

it.each(['docs', 'docs/'])('tries the API out at /%s behind a path prefix', async (path) => {
  const page = await openPage(`${await prefixed((await startService()).origin)}/${path}`);
  await page.getByText('Get the last sequence').click();
  await page.getByText('Try it out').click();
  const asked = page.waitForResponse(/position$/);
  await page.getByText('Execute').click();
  expect((await asked).url()).toContain('/sync/api/v1/events/position');
});

it.each(['console', 'console/'])('works at /%s behind a path prefix', async (path) => {
  const proxy = await prefixed((await startService()).origin);
  const page = await openPage(`${proxy}/${path}`);
  await signIn(page);
  await sees(page, `${proxy}/callback`);
});

it('reports a lost connection, recovers, and signs out once the token is revoked', async () => {
  const first = await startService();
  await first.accept('CREATE_USER', { username: 'li.wei' });
  const page = await openConsole(first.origin, 'events');
  await sees(page, 'li.wei');

  await first.kill('SIGKILL');
  await sees(page, 'What you see may be out of date');
  await sees(page, 'The receiver cannot be reached');
  expect(await page.getByText('li.wei').count()).toBe(1);

  const second = await startService(first.env);
  await page.getByRole('alert').first().waitFor({ state: 'detached' });

  await second.kill('SIGKILL');
  await startService({ ...first.env, ADMIN_TOKEN: 'another-admin-token-0123456789' });
  await sees(page, 'no longer accepts your token');
  expect(await page.getByText('li.wei').count()).toBe(0);
});

it('shows nothing of one session in the next, and keeps an error up while it asks again', async () => {
  const service = await startService();
  await service.accept('CREATE_USER', { username: 'li.wei' });
  const page = await openConsole(service.origin, 'events');
  await sees(page, 'li.wei');
  await button(page, 'Sign out').click();

  // The first reading fails, and the second gets no answer.
  let readings = 0;
  await page.route(/v1\/events/, (route) => readings++ === 0 && route.abort());
  await signIn(page);
  await sees(page, 'Not loaded');
  await page.waitForRequest(/v1\/events/);
  const text = await page.getByRole('main').innerText();
  expect(text).toContain('The receiver cannot be reached');
  expect(text).not.toContain('li.wei');
});

it('says so when the browser is offline, and keeps no action for later', async () => {
  const tenant = await startTenant(['li']);
  const service = await startService(tenant.env);
  const page = await openConsole(service.origin, 'reconciliation');
  await button(page, 'Compare now').waitFor();
  await page.context().setOffline(true);
  await button(page, 'Compare now').click();
  await sees(page, 'No answer came');
  await sees(page, 'What you see may be out of date');
});

it("shows the API's own error", async () => {
  const { origin } = await startService();
  const page = await openConsole(origin, 'deliveries?status=lost');
  expect(await page.getByRole('alert').innerText()).toMatch(/HTTP 400.*status must be one of/);
});

it('asks for nothing while its tab is hidden', async () => {
  const service = await startService();
  const page = await openPage(`${service.origin}/console#events`);
  await page.clock.install();
  await signIn(page);
  await sees(page, 'No events yet');

  // A headless tab is never hidden, so the page is told that it is.
  await page.evaluate(`{
    Object.defineProperty(document, 'visibilityState', { value: 'hidden', configurable: true });
    const send = fetch;
    window.requests = 0;
    window.fetch = (...call) => (requests++, send(...call));
  }`);
  await service.accept('CREATE_USER', { username: 'li.wei' });
  await page.clock.runFor(10_000);
  expect(await page.evaluate('requests')).toBe(0);

  await page.evaluate(
    `delete document.visibilityState,
      document.dispatchEvent(new Event('visibilitychange', { bubbles: true }))`,
  );
  await sees(page, 'li.wei');
});
