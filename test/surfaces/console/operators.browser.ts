import type { Locator, Page } from 'playwright-core';
import { readSheet } from 'read-excel-file/node';
import { drained, failed, handlerFile, operate } from '../../support/deliveries.js';
import { cli, type Service, startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { button, link, openConsole, openPage, sees, signIn } from './chromium.js';

const HTML = `<b>${'bold'.repeat(15)}</b>`;

/** `crm` keeps accounts, and a contractor is not due one. `mail` fails for the leaver "stuck". */
const withHandlers = () => ({
  ONEACCESS_RETRY_SCHEDULE: '1ms',
  ONEACCESS_HANDLERS: handlerFile(`
    const all = new Map();
    const save = (username, active) => all.set(username, { id: username, username, active }).get(username);
    export default [
      {
        name: 'crm',
        accounts: {
          list: () => [...all.values()],
          find: ({ id, username }) => all.get(id ?? username),
          put: (user) => save(user.username, true),
          close: (account) => void save(account.username, false),
          wants: (user) => user.attributes.title !== 'Contractor',
        },
      },
      {
        name: 'mail',
        on: 'USER_DEACTIVATED',
        handle({ previous }) {
          if (previous.username === 'stuck') throw new Error('down');
        },
      },
    ];`),
});

async function add({ env }: Service, name: string, role: string, ...more: string[]) {
  const { stdout } = await cli(['operators', 'add', name, '--role', role, ...more, '--json'], {
    env,
  });
  return JSON.parse(stdout).token as string;
}

async function openAs({ origin }: Service, token: string) {
  const page = await openPage(`${origin}/console`, {
    viewport: { width: 1200, height: 720 },
    timezoneId: 'Asia/Shanghai',
  });
  await signIn(page, token);
  await sees(page, 'Signed in as');
  return page;
}

const go = (page: Page, view: string) => page.goto(new URL(`#${view}`, page.url()).href);

const reads = (entries: Locator, ...texts: RegExp[]) =>
  eventually(async () =>
    expect(await entries.allInnerTexts()).toEqual(texts.map((text) => expect.stringMatching(text))),
  );

it('offers a viewer no action in any of nine views, which fit beside the page', async () => {
  const service = await startService({ ...withHandlers(), ONEACCESS_LEAVER_LIMIT: '1/1h' });
  for (const id of ['stuck', 'held']) {
    await service.accept('UPDATE_USER', { id, username: id });
    await service.accept('DELETE_USER', { id });
  }
  await service.send('UPDATE_USER', { id: 'refused' });
  await failed(service, 1);
  await operate(service, 'crm', 'pause');
  const page = await openAs(service, await add(service, 'vera', 'viewer'));
  expect(await page.locator('.account p').innerText()).toMatch(/vera\s+Viewer/);

  const tabs = await page.getByRole('navigation').getByRole('link').all();
  const boxes = await Promise.all(tabs.map((tab) => tab.boundingBox()));
  expect(boxes).toEqual(Array(9).fill({ ...boxes[0], y: expect.any(Number) }));
  expect(boxes[8]!.y + boxes[8]!.height).toBeLessThan(720);

  // Each view, an action that shows that it has loaded, and the buttons that are left.
  const views: [string, string[], RegExp?][] = [
    ['overview', ['Retry all now', 'Dismiss…']],
    ['directory?user=stuck', ['Erase…', 'Skip…'], /^(Details of event \d+,?)*$/],
    ['events', ['Freeze list'], /^Freeze list(,Details of event \d+)*$/],
    ['leavers', ['Retry all now'], /^Download$/],
    ['mass-removal', ['Release…'], /^Refresh$/],
    ['deliveries', ['Retry all failed', 'Skip…']],
    ['handlers', ['Resume', 'Review now']],
    ['reconciliation', ['Compare now']],
    ['trail', ['Download'], /^Download$/],
  ];
  for (const [view, loaded, left = /^$/] of views) {
    await go(page, view);
    for (const name of loaded)
      await page.locator('main button', { hasText: name }).first().waitFor({ state: 'attached' });
    const offered = await page
      .getByRole('main')
      .getByRole('button')
      .evaluateAll((all) => all.map((one) => one.ariaLabel ?? one.textContent).join());
    expect([view, offered]).toEqual([view, expect.stringMatching(left)]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(1200);
  }
});

it('tells who did what and why, for a period and on the page of someone erased', async () => {
  const service = await startService(withHandlers());
  for (const change of [
    { username: 'stuck', name: HTML },
    { title: 'Contractor' },
    { title: 'Lead' },
  ]) {
    await service.accept('UPDATE_USER', { id: 'u', ...change });
    await drained(service);
  }
  await service.accept('DELETE_USER', { id: 'u' });
  await failed(service, 1);
  const page = await openAs(service, await add(service, 'olga', 'operator'));
  await go(page, 'directory?user=u');
  await button(page, 'Erase…').click();
  await button(page, 'Erase for good').click();
  await sees(page, 'has an open delivery');
  await button(page, 'Cancel').click();
  await button(page, 'Skip…').click();
  await page.getByLabel('Give the reason').fill('<b>No mailbox</b>');
  await button(page, 'Skip delivery').click();

  const theirs = page.getByRole('region', { name: 'Trail' }).getByRole('article');
  const history = [
    /Refused\s+olga tried to erase the personal data of .*The handler "…" has an open delivery/s,
    /The receiver closed the account of .* in crm.*deletion, which OneAccess sent/s,
    /The receiver opened an account in crm/,
    /The receiver closed the account.*a change to the user.*still worked here/s,
    /The receiver opened an account in crm/,
  ];
  await reads(theirs, /olga skipped a delivery to mail about <b>bold.*“<b>No mailbox/s, ...history);
  expect(await page.locator('main b').count()).toBe(0);
  await button(page, 'Erase…').click();
  await button(page, 'Erase for good').click();
  await reads(theirs, /olga erased the personal data of the user u\./, /olga skipped/, ...history);
  expect((await theirs.allInnerTexts()).join()).not.toMatch(/bold|stuck/);

  await link(page, 'Trail').click();
  await sees(page, 'gave olga a token');
  await page.getByRole('searchbox').fill('olga');
  await page.keyboard.press('Enter');
  const entries = page.getByRole('article');
  const hers = [/olga erased/, /olga skipped/, /olga tried/];
  await reads(entries, ...hers);
  const [last, , first] = (await entries.locator('time').allInnerTexts()).map((at) =>
    at.slice(0, 10),
  );
  await page.getByLabel('To', { exact: true }).fill('2001-01-01');
  await sees(page, 'Nothing matches');
  await page.getByLabel('To', { exact: true }).fill(last!);
  const asked = page.waitForRequest(/since=/);
  await page.getByLabel('From').fill(first!);
  expect(new URL((await asked).url()).searchParams.get('since')).toBe(
    new Date(`${first}T00:00+08:00`).toISOString(),
  );
  await reads(entries, ...hers);

  const [file] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download').click(),
  ]);
  expect(file.suggestedFilename()).toMatch(/^trail_from-.*_Asia-Shanghai\.xlsx$/);
  const [, ...rows] = await readSheet(await file.path());
  expect(rows).toEqual(Array(3).fill(expect.arrayContaining(['olga'])));
  await button(page, '中文').click();
  await reads(entries, /olga 抹除了/, /olga 跳过了/, /被拒绝\s+olga 尝试抹除/);
});

it('words an entry without details, and an unknown action, and asks for each name once', async () => {
  const service = await startService();
  await service.accept('UPDATE_USER', { id: 'u', username: 'li', name: HTML });
  const page = await openConsole(service.origin, 'overview', {
    viewport: { width: 360, height: 740 },
  });
  const bare = { at: new Date(), actor: HTML, via: 'api', handler: null, userId: 'u', details: {} };
  const items = ['device.wipe', 'mass-removal.release'].map((action, id) => ({
    ...bare,
    id,
    action,
    outcome: id ? 'unfinished' : 'done',
  }));
  await page.route(/v1\/trail/, (route) => route.fulfill({ json: { items, nextCursor: null } }));
  let lookups = 0;
  page.on('request', (request) => (lookups += Number(request.url().includes('/users/'))));
  await link(page, 'Trail').click();
  await reads(
    page.getByRole('article'),
    /<\/b> performed the action device\.wipe\. It is about <b>.*\(li\)/,
    /tried to release the mass removal\..*\(li\)\.\s+It was cut off, or is still running/s,
  );
  expect([lookups, await page.locator('main b').count()]).toEqual([1, 0]);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
});

it('signs out an operator whose user leaves, and the last one when they are removed', async () => {
  const service = await startService({ ADMIN_TOKEN: '', API_TOKEN: '' });
  await service.accept('UPDATE_USER', { id: 'u', username: 'li' });
  const token = await add(service, 'li', 'operator', '--user', 'u');
  const page = await openAs(service, token);
  await service.accept('UPDATE_USER', { id: 'u', disabled: true });
  await sees(page, 'no longer accepts your token');

  await service.accept('UPDATE_USER', { id: 'u', disabled: false });
  await signIn(page, token);
  await sees(page, 'Signed in as');
  await cli(['operators', 'remove', 'li'], { env: service.env });
  await sees(page, 'no longer accepts your token');
  expect((await service.api('/me')).status).toBe(404);
});
