import type { Locator, Page } from 'playwright-core';
import { readSheet } from 'read-excel-file/node';
import { drained, failed, handlerFile, statusOf } from '../../support/deliveries.js';
import { startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { button, link, openConsole, sees } from './chromium.js';

const PHONE = { viewport: { width: 360, height: 740 } };

/** A handler that cannot close the account of anyone whose username starts with "stuck". */
const withMail = () => ({
  ONEACCESS_RETRY_SCHEDULE: '1ms',
  ONEACCESS_HANDLERS: handlerFile(`export default [{
    name: 'mail',
    on: 'USER_DEACTIVATED',
    handle({ previous, source }) {
      if (previous.username.startsWith('stuck')) throw new Error('down');
      console.log('Closed ' + previous.username + ' by ' + source);
    },
  }];`),
});

const closedBy = ({ output }) => output.stdout.match(/(?<=^Closed ).*/gm);

const entriesOf = (page: Page, name: string) =>
  page.getByRole('region', { name }).getByRole('listitem');

const reads = (entries: Locator, ...texts: RegExp[]) =>
  eventually(async () =>
    expect(await entries.allInnerTexts()).toEqual(texts.map((text) => expect.stringMatching(text))),
  );

const widthOf = (page: Page) => page.evaluate('document.documentElement.scrollWidth');

it('lists open leavers first, in either language, and is linked from each user', async () => {
  const service = await startService(withMail());
  const html = `<b>${'bold'.repeat(15)}</b>`;
  for (const [id, username] of Object.entries({ a: 'stuck.a', b: 'stuck.b', c: html })) {
    await service.accept('UPDATE_USER', { id, username });
    await service.accept(id === 'c' ? 'UPDATE_USER' : 'DELETE_USER', { id, disabled: true });
  }
  const [, skipped] = await failed(service, 2);
  await service.api(`/deliveries/${skipped.id}/skip`, { method: 'POST' });

  const page = await openConsole(service.origin, '/leavers', PHONE);
  await reads(
    page.getByRole('article'),
    /stuck\.a.*Deleted.*Failed.*mail/s,
    /<b>bold.*Disabled.*Done.*mail/s,
    /stuck\.b.*Deleted.*Skipped.*mail/s,
  );
  expect(await widthOf(page)).toBe(360);
  await button(page, '中文').click();
  await reads(entriesOf(page, '尚未完成'), /stuck\.a.*失败/s);
  await reads(entriesOf(page, '已结束'), /已完成/, /已跳过/);
  await button(page, 'English').click();

  await page.getByRole('searchbox').fill('stuck.b ');
  await page.keyboard.press('Enter');
  await reads(page.getByRole('article'), /stuck\.b/);

  await page.goto(`${service.origin}/console#directory?user=a`);
  await link(page, 'When they left').click();
  await sees(page, 'No revocation has ended');
  await reads(entriesOf(page, 'Still open'), /stuck\.a/);
  await link(page, 'mail').click();
  await sees(page, 'Only for the handler mail');
  await reads(page.getByRole('article'), /mail.*stuck\.a.*down/s);
});

it('marks who is back and whose username is taken, finds by a part, and downloads that', async () => {
  const service = await startService();
  for (const id of ['Li.Na', 'zhou.ba']) {
    await service.accept('UPDATE_USER', { id, username: id, name: id });
    await service.accept('UPDATE_USER', { id, disabled: true });
  }
  await service.accept('UPDATE_USER', { id: 'Li.Na', disabled: false });
  await service.accept('CREATE_USER', { username: 'zhou.ba', name: 'Another' });
  const page = await openConsole(service.origin, '/leavers', {
    ...PHONE,
    timezoneId: 'Asia/Shanghai',
  });
  await reads(
    page.getByRole('article'),
    /zhou\.ba.*An active user has this/s,
    /Li\.Na.*Active again on 20/s,
  );
  await sees(page, 'Times are in Asia/Shanghai.');
  expect(await widthOf(page)).toBe(360);

  const search = async (text: string) => {
    await page.getByRole('searchbox').fill(text);
    await page.keyboard.press('Enter');
  };
  await search('nobody');
  await sees(page, 'No leaver matches');
  await search('li.n');
  await reads(page.getByRole('article'), /Li\.Na/);
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download').click(),
  ]);
  expect(file.suggestedFilename()).toBe('leavers_Asia-Shanghai.xlsx');
  expect((await readSheet(await file.path())).map((row) => row[1])).toEqual(['username', 'Li.Na']);

  await sees(page, 'may be legitimate');
  await service.accept('DELETE_USER', { id: 'Li.Na' });
  await page.reload();
  await sees(page, 'and has left again');
  expect(await page.getByText('may be legitimate').count()).toBe(0);
});

it.each([
  {
    language: 'English',
    since: 'Held since',
    groups: ['By organization', /Sales\s+2 held, of whom 1 came back/, /Legal\s+1 held/],
    people: ['People', /first.*Got through/s, /back.*Held.*Came back.*old id/s],
    filter: ['Filter by status', 'Will lose access'],
    buttons: ['Release…', 'Cancel', 'Release'],
    question: '2 people will lose access, and 1 who came back will keep it.',
    again: '1 person will lose access',
    none: 'No mass removal is being held',
  },
  {
    language: '中文',
    since: '起拦截',
    groups: ['按机构', /Sales\s+已拦截 2 人，其中 1 人已恢复/, /Legal\s+已拦截 1 人/],
    people: ['人员', /first.*拦截前已通过/s, /back.*已拦截.*已恢复.*沿用原 ID/s],
    filter: ['按状态筛选', '将失去权限'],
    buttons: ['放行…', '取消', '放行'],
    question: '2 人仍未恢复，将失去权限。1 人已恢复',
    again: '1 人仍未恢复',
    none: '没有被拦截的批量移除',
  },
] as const)('shows a mass removal, and releases it once confirmed: $language', async (words) => {
  const service = await startService({ ...withMail(), ONEACCESS_LEAVER_LIMIT: '1/1h' });
  const people = { first: 'Sales', back: 'Sales', gone: 'Sales', lawyer: 'Legal' };
  for (const id of ['Sales', 'Legal'])
    await service.accept('UPDATE_ORGANIZATION', { id, name: id });
  for (const [id, organizationId] of Object.entries(people)) {
    await service.accept('UPDATE_USER', { id, username: id, organizationId });
    await service.accept('DELETE_USER', { id });
  }
  await service.accept('CREATE_USER', { username: 'back', organizationId: 'Sales' });

  const page = await openConsole(service.origin, '/mass-removal', PHONE);
  if (words.language !== 'English') await button(page, words.language).click();
  const { startedAt } = (await service.api('/mass-removal')).body;
  const time = await page.evaluate((at) => new Date(at).toLocaleTimeString('sv'), startedAt);
  expect(await page.getByText(words.since).innerText()).toContain(time.replace(/^0/, ''));
  const [groups, ...counts] = words.groups;
  await reads(entriesOf(page, groups), ...counts);
  const [everyone, first, back] = words.people;
  await reads(entriesOf(page, everyone), first, back, /gone.*Sales/s, /lawyer.*Legal/s);
  expect(await widthOf(page)).toBe(360);
  await page.getByLabel(words.filter[0]).selectOption(words.filter[1]);
  await reads(entriesOf(page, everyone), /gone/, /lawyer/);

  const [ask, cancel, confirm] = words.buttons;
  await button(page, ask).click();
  await button(page, cancel).click();
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect((await service.api('/mass-removal')).body.held).toBe(3);
  await button(page, ask).click();
  await sees(page, words.question);
  // One more leaves while the question is open, and so stays held.
  await service.accept('UPDATE_USER', { id: 'late', username: 'late', name: '迟到' });
  await service.accept('DELETE_USER', { id: 'late' });
  await button(page, confirm).click();
  await reads(entriesOf(page, everyone), /迟到 late/);
  await eventually(() => expect(closedBy(service)).toHaveLength(3));
  await page.getByRole('searchbox').fill('nobody');
  await page.keyboard.press('Enter');
  await reads(entriesOf(page, everyone));
  await button(page, ask).click();
  await sees(page, words.again);
  await button(page, confirm).click();
  await sees(page, words.none);
  await drained(service);
  await eventually(() =>
    expect(closedBy(service)).toEqual(
      ['first', 'gone', 'lawyer', 'late'].map((id) => `${id} by callback`),
    ),
  );
});

it('replays the leavers since a day, and says who was left out', async () => {
  const service = await startService(withMail());
  for (const id of ['gone', 'back']) {
    await service.accept('UPDATE_USER', { id, username: id });
    await service.accept('UPDATE_USER', { id, disabled: true });
  }
  await service.accept('UPDATE_USER', { id: 'back', disabled: false });
  await drained(service);
  const page = await openConsole(service.origin, 'handlers');

  await button(page, 'Replay leavers…').click();
  await page.getByLabel('on or after').fill('2999-01-01');
  await button(page, 'Start replay').click();
  await sees(page, 'Replay of leavers: 0 of 0');
  await button(page, 'Replay leavers…').click();
  await button(page, 'Start replay').click();
  await sees(page, 'Replay of leavers: 2 of 2');
  await sees(page, '1 left out: active again');
  expect(closedBy(service)).toEqual(['gone by callback', 'back by callback', 'gone by backfill']);
});

it('gives both remedies for a missing handler, and retires it once confirmed', async () => {
  const before = await startService(withMail());
  await before.kill('SIGTERM');
  const service = await startService({ DATABASE_URL: before.databaseUrl });
  await service.accept('DELETE_USER', { id: 'leaver' });
  const page = await openConsole(service.origin, 'handlers');
  await reads(page.getByRole('article'), /Missing.*mail.*1 pending.*Deploy it again.*retire it/s);

  await button(page, 'Retire…').click();
  await button(page, 'Cancel').click();
  await page.locator('dialog').waitFor({ state: 'detached' });
  expect(await statusOf(service, 'mail')).toMatchObject({ pending: 1 });
  await button(page, 'Retire…').click();
  await button(page, 'Retire handler').click();
  await sees(page, 'mail is retired. 1 delivery skipped.');
  await reads(page.getByRole('article'));
  await link(page, 'Leavers').click();
  await reads(entriesOf(page, 'Ended'), /leaver.*Skipped.*mail/s);
});
