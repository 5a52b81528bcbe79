import { startService } from '../../support/service.js';
import { eventually, range } from '../../support/wait.js';
import { button, link, openConsole, sees } from './chromium.js';

it('guides the first connection, and gives the fix for a wrong cipher', async () => {
  const service = await startService({ ONEACCESS_TIMESTAMP_TOLERANCE: '0' });
  const page = await openConsole(service.origin, 'overview');
  await sees(page, service.url);
  await sees(page, 'requests of any age are accepted');

  await service.senderWith({ algorithm: 'ECB' }).send('CREATE_USER', { username: 'li.wei' });
  await sees(page, '1 callback was refused, and is still unresolved.');
  const refusal = page.getByRole('region', { name: 'Refused callbacks' }).getByRole('article');
  expect(await refusal.innerText()).toMatch(/Decrypt data failed.*Set ONEACCESS_ALGORITHM=ECB/s);

  await service.accept('CHECK_URL', 'random');
  await sees(page, 'Passed');
  await service.accept('CREATE_USER', { username: 'li.wei' });
  await page.getByText('Connect OneAccess').waitFor({ state: 'detached' });
  await sees(page, 'Some refused callbacks are unresolved');
  await button(page, 'Dismiss…').click();
  await button(page, 'Dismiss refusal').click();
  await sees(page, 'Nothing needs a person');
});

it('shows a sent user by itself, and then what changed', async () => {
  const { origin, accept } = await startService();
  const sales = await accept('CREATE_ORGANIZATION', { code: 'S', name: 'Sales' });
  const page = await openConsole(origin, 'events');
  await sees(page, 'Sales');

  const id = await accept('CREATE_USER', { username: 'li.wei', name: '李伟', title: 'Intern' });
  await sees(page, '李伟');
  await accept('UPDATE_USER', { id, title: 'Lead', organizationId: sales });
  await page.locator('ins', { hasText: 'Sales' }).waitFor();
  const newest = page.getByRole('article').first();
  expect(await newest.locator('del').allInnerTexts()).toEqual(['Intern']);
  expect(await newest.locator('ins').last().innerText()).toBe('Lead');

  await link(page, '李伟').click();
  const history = page.getByRole('region', { name: 'History' }).getByRole('article');
  await eventually(async () => expect(await history.count()).toBe(2));
  await accept('DELETE_USER', { id });
  await sees(page, 'was deleted on');
  await sees(page, 'User deleted');
});

it('opens the tree by keyboard, pages its members, searches, and shows orphans', async () => {
  const { origin, accept } = await startService();
  const parentId = await accept('CREATE_ORGANIZATION', { code: 'HQ', name: 'Head office' });
  const organizationId = await accept('CREATE_ORGANIZATION', {
    code: 'S',
    name: 'Sales',
    parentId,
  });
  for (const n of range(51))
    await accept('CREATE_USER', { username: `seller${n}`, organizationId });
  await accept('CREATE_ORGANIZATION', { code: 'E', name: 'Early branch', parentId: 'later' });
  await accept('CREATE_USER', { username: 'early.user', organizationId: 'later' });
  const page = await openConsole(origin, 'directory');
  const group = (name: string) => page.getByRole('region', { name });
  await group('Under no known parent').getByText('Early branch').waitFor();
  await group('In no known organization').getByText('early.user').click();
  await link(page, 'later').click();
  await sees(page, 'This organization is not in the directory');
  await group('Members').getByText('early.user').waitFor();

  const sellers = page.getByRole('link', { name: 'seller' });
  expect(await sellers.count()).toBe(0);
  await button(page, 'Contents of Sales').press('Enter');
  await sees(page, 'seller49');
  expect(await sellers.count()).toBe(50);
  await button(page, 'Next').press('Enter');
  await sees(page, 'seller50');
  expect(await sellers.count()).toBe(1);
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Enter');
  await sees(page, 'seller49');

  await page.getByRole('searchbox').fill('SELLER7');
  await group('Users').getByText('seller7').waitFor();
  await eventually(async () => expect(await sellers.count()).toBe(1));
});

it('finds a deleted user by username, and leads to their history', async () => {
  const { origin, accept } = await startService();
  await accept('DELETE_USER', { id: await accept('CREATE_USER', { username: 'leaver' }) });
  const page = await openConsole(origin, 'directory');
  await page.getByRole('searchbox').fill('leaver');
  await page.getByRole('region', { name: 'Deleted users' }).getByRole('link').click();
  await sees(page, 'User deleted');
});

it('keeps a name made of HTML as text, and within the width of a phone', async () => {
  const html = `<img src=x onerror="document.title='run'"><b>${'bold'.repeat(10)}</b>`;
  const { origin, accept, send } = await startService();
  const organizationId = await accept('CREATE_ORGANIZATION', { code: 'X', name: html });
  const id = await accept('CREATE_USER', {
    username: 'x',
    name: html,
    organizationId,
    [html]: html,
  });
  await send('<b>TYPE</b>', {});
  const page = await openConsole(origin, 'overview', { viewport: { width: 360, height: 740 } });

  async function expectText(text: string) {
    await page.getByText(text).filter({ visible: true }).first().waitFor();
    expect(await page.locator('main :is(img, b)').count()).toBe(0);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360);
  }
  await expectText('<b>TYPE</b>');
  for (const view of ['events', 'directory', `directory?user=${id}`]) {
    await page.goto(`${origin}/console#${view}`);
    await page.reload();
    await expectText(html);
  }
  await button(page, 'Details of event 2').click();
  await expectText('"username": "x"');
});

it('filters the events by type, and holds them still while the list is frozen', async () => {
  const { origin, accept } = await startService();
  await accept('CREATE_ORGANIZATION', { code: 'S', name: 'Sales' });
  const page = await openConsole(origin, 'events');
  await sees(page, 'Sales');
  await button(page, 'Freeze list').click();
  await page.getByLabel('Filter by type').selectOption('User created');
  await sees(page, 'No events of this type');

  await accept('CREATE_USER', { username: 'li.wei' });
  // The overview is read at the events' pace, so by its third answer they would have been read.
  for (let answers = 0; answers < 3; answers++) await page.waitForResponse('**/overview');
  expect(await page.getByRole('article').count()).toBe(0);
  await button(page, 'Unfreeze list').click();
  await sees(page, 'li.wei');
});
