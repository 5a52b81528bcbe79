// An operator's word for whose an account is counts only once the system has been asked.
import { command } from '../leavers/support.js';
import { failed } from '../../support/deliveries.js';
import { eventually } from '../../support/wait.js';
import { staffed, tried } from './staffed.js';
import { startSystem } from './support.js';

/** Li and Wu have the accounts 1 and 2, and Li's is closed unless the test says otherwise. */
async function company({ isOpen = false } = {}) {
  const system = await startSystem('crm');
  const { crm } = await staffed(['li', 'wu'], { system, entry: { ignore: ['admin'] } });
  system.named('li').active = isOpen;
  system.add('admin');
  system.add('WU.2', { email: 'WU@example.com' });
  system.add('spare');
  const linkedId = async (id = 'li') =>
    (await crm.api(`/users/${id}/accounts`)).body.items[0]?.accountId;
  const withCode = (line: string) => command(crm, line, '', { ONEACCESS_HANDLERS: system.file });
  return { system, crm, linkedId, withCode };
}

const [OF_WU, IGNORED, LIKE_WU, SPARE, MISSING] = ['2', '3', '4', '5', '99'];

describe("with the handler's code", () => {
  it('a wrong id is refused at once, and the old link stands', async () => {
    const { system, crm, linkedId, withCode } = await company({ isOpen: true });
    const answers: string[] = [];
    for (const accountId of [MISSING, IGNORED, OF_WU, LIKE_WU, SPARE]) {
      const { status, body } = await crm.ask('link', { user: 'li', accountId });
      answers.push(`${status} ${body.codedMessage.code}`);
    }
    expect(answers).toEqual([
      '409 accountMissing',
      '409 accountIgnored',
      '409 accountOwned',
      '409 accountLikeOther',
      '409 linkedAccountOpen',
    ]);
    expect(await withCode(`link crm li ${MISSING}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no account has the id 99'),
    });
    expect([await linkedId(), await crm.list('/deliveries'), system.calls]).toEqual(['1', [], []]);
  });

  it("force does not link an account that is missing, ignored or an active user's", async () => {
    const { crm, linkedId } = await company();
    for (const accountId of [MISSING, IGNORED, OF_WU])
      expect((await crm.ask('link', { user: 'li', accountId, force: true })).status).toBe(409);
    expect([await linkedId(), await linkedId('wu')]).toEqual(['1', OF_WU]);
  });

  it("force links an account that looks like a colleague's, though the old one is open", async () => {
    const { system, crm, linkedId, withCode } = await company({ isOpen: true });
    system.named('li').username = 'li.old';
    expect(await withCode(`link crm li ${LIKE_WU} --force`)).toMatchObject({ status: 0 });
    await crm.idle();
    expect(await linkedId()).toBe(LIKE_WU);
    expect(system.rows[3]).toMatchObject({ username: 'li', putFor: 'li' });
  });

  it("a leaver is not linked to an account with a colleague's username", async () => {
    const { system, crm } = await company();
    await crm.remove('li');
    system.add('ma', { email: 'private@example.org' });
    await crm.hire('ma');
    await tried(crm);
    const { status } = await crm.ask('link', { user: 'li', accountId: 6 });
    await tried(crm);
    expect([status, system.named('ma').active]).toEqual([409, true]);
  });

  it('an account whose username and email were both changed by hand is linked again', async () => {
    const { system, crm } = await company({ isOpen: true });
    Object.assign(system.rows[0], { username: 'by.hand', email: 'by.hand@example.org' });
    await crm.remove('li');
    expect(await tried(crm)).toMatchObject([{ status: 'failed' }]);
    await crm.ask('link', { user: 'li', accountId: 1 });
    await crm.idle();
    expect(system.lines()[0]).toBe('1 by.hand closed');
  });

  it('a link is accepted while the system is down, and checked when it is back', async () => {
    const { system, crm, linkedId } = await company();
    const { find } = system.accounts;
    system.accounts.find = () => Promise.reject(new Error('Down'));
    expect((await crm.ask('link', { user: 'li', accountId: MISSING })).status).toBeLessThan(300);
    const [{ id }] = await tried(crm);
    expect(await linkedId()).toBe('1');
    system.accounts.find = find;
    await crm.api(`/deliveries/${id}/retry`, { method: 'POST' });
    expect(await failed(crm)).toMatchObject([
      { lastError: expect.stringContaining('no account has the id 99') },
    ]);
  });
});

describe("without the handler's code", () => {
  it.each([
    [MISSING, 'no account has the id 99'],
    [`${IGNORED} --force`, '"admin" is in the handler\'s `ignore`'],
    [LIKE_WU, 'the username or email of the user wu'],
    [SPARE, 'has the open account "li" (id 1)'],
  ])('the delivery refuses %s, and the user loses their own on leaving', async (id, words) => {
    const { system, crm, linkedId } = await company({ isOpen: true });
    expect(await command(crm, `link crm li ${id}`)).toMatchObject({ status: 0 });
    const open = await tried(crm);
    expect([await linkedId(), system.calls]).toEqual(['1', []]);
    expect(open).toMatchObject([{ status: 'failed', lastError: expect.stringContaining(words) }]);
    await crm.remove('li');
    await eventually(async () => expect((await crm.revocationOf('li')).status).toBe('done'));
    expect(system.calls).toEqual(['close li']);
  });

  it('a link that was refused is not made by a retry after the user has left', async () => {
    const { system, crm } = await company({ isOpen: true });
    await command(crm, `link crm li ${SPARE}`);
    await failed(crm);
    await crm.remove('li');
    await eventually(() => expect(system.named('li').active).toBe(false));
    await command(crm, 'retry --handler crm');
    await eventually(async () => expect((await failed(crm))[0].attempts).toBeGreaterThan(1));
    expect(system.named('spare').active).toBe(true);
  });

  it('the old link stands until the delivery has checked the new one', async () => {
    const { system, crm, linkedId } = await company({ isOpen: true });
    system.named('li').username = 'li.old';
    await crm.ask('pause');
    await command(crm, `link crm li ${SPARE} --force`);
    expect(await linkedId()).toBe('1');
    await crm.ask('resume');
    await crm.idle();
    expect([await linkedId(), system.rows[4].username]).toEqual([SPARE, 'li']);
  });

  it('the right id mends a conflict, also after a wrong one', async () => {
    const { system, crm, linkedId } = await company();
    system.add('ma', { email: 'private@example.org' });
    await crm.hire('ma');
    await failed(crm);
    await command(crm, `link crm ma ${MISSING}`);
    await eventually(async () =>
      expect(JSON.stringify(await crm.list('/deliveries'))).toContain('no account has the id'),
    );
    await command(crm, 'link crm ma 6');
    await crm.idle();
    expect([await linkedId('ma'), system.named('ma').email]).toEqual(['6', 'ma@example.com']);
  });
});
