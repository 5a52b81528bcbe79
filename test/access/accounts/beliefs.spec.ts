// What the system shows outweighs what the receiver remembers.
import { command, concernOf, post } from '../leavers/support.js';
import { sql } from '../../support/database.js';
import { eventually, gate } from '../../support/wait.js';
import { CONFLICT, findingsOf, PAST_LAG, staffed, tried } from './staffed.js';
import { directoryOf, fakeSystem, keeping, reviewed, startSystem } from './support.js';

const PUT_OFF = {
  status: 'pending',
  attempts: 0,
  lastError: expect.any(String),
  nextAttemptAt: expect.any(String),
};
const VERIFIED = { status: 'done', verifiedAt: expect.any(String) };
const CONTRACTOR = { username: 'contractor', email: 'contractor@example.org' };

const secondsUntil = ({ nextAttemptAt }) => (Date.parse(nextAttemptAt) - Date.now()) / 1000;
const retryAll = (crm) => post(crm, '/deliveries/retry?handler=crm');

describe('an account that is deleted and made again', () => {
  it('is closed when its user leaves, and is no orphan before that', async () => {
    const { system, crm } = await staffed(['li']);
    system.rows.pop();
    system.add('li');
    const report = await reviewed(crm);
    await crm.remove('li');
    await crm.idle();
    expect([system.lines(), findingsOf(report)]).toEqual([['2 li closed'], []]);
    expect(await crm.revocationOf('li')).toMatchObject({ ...VERIFIED, account: 'li' });
  });

  it.each([false, true])('is closed too if the old one was kept (open: %s)', async (active) => {
    const { system, crm } = await staffed(['li']);
    Object.assign(system.rows[0], { username: 'li.old', active });
    system.add('li');
    await crm.remove('li');
    await crm.idle();
    expect(system.lines()).toEqual(['1 li.old closed', '2 li closed']);
    expect(await crm.revocationOf('li')).toMatchObject({ ...VERIFIED, closedAgainAt: null });
  });

  it('is closed although an earlier leaver had the username, and the user has had two more', async () => {
    const { system, crm, advance } = await staffed(['old'], {
      fields: { old: { username: 'wu', email: 'a@example.com' } },
    });
    await crm.remove('old');
    await crm.hire('wu');
    await crm.idle();
    advance(PAST_LAG);
    system.rows.pop();
    system.add('wu');
    await crm.ask('pause');
    for (const username of ['ma', 'he']) await crm.change('wu', { username });
    await crm.remove('wu');
    await crm.ask('resume');
    await crm.idle();
    expect(system.lines()).toEqual(['1 left-1 closed', '3 wu closed']);
  });

  it('is a conflict when its user leaves, if it has another email', async () => {
    const { system, crm } = await staffed(['li']);
    system.rows.pop();
    system.add('li', { email: 'other@example.org' });
    await crm.remove('li');
    expect(await tried(crm)).toMatchObject([CONFLICT]);
    expect(system.calls).toEqual([]);
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'failed', verifiedAt: null });
  });

  it("is a leaver's after their close only by its email, and not by its username alone", async () => {
    const system = fakeSystem({ deletes: true });
    const { crm } = await staffed(['li', 'wu'], { system });
    for (const id of ['li', 'wu']) await crm.remove(id);
    await crm.idle();
    system.add('li');
    system.add('wu', { email: undefined });
    expect(findingsOf(await reviewed(crm, { apply: true }))).toContain('leaver li');
    await crm.idle();
    expect(system.lines()).toEqual(['4 wu open']);
  });

  it('leaves its user locked out, and a leaver done, as long as nobody makes it again', async () => {
    const { system, crm } = await staffed(['li', 'wu']);
    system.rows.length = 0;
    await crm.change('li', { mobile: '139' });
    await crm.remove('wu');
    await crm.idle();
    expect([system.calls, findingsOf(await reviewed(crm))]).toEqual([[], ['locked li']]);
    expect(await crm.revocationOf('wu')).toMatchObject(VERIFIED);
  });
});

describe('an id that the system gives to someone else', () => {
  it('is a conflict when its former user changes or leaves, until it is closed as an orphan', async () => {
    const { system, crm } = await staffed(['wu']);
    Object.assign(system.rows[0], CONTRACTOR);
    await crm.change('wu', { mobile: '139' });
    const open = await tried(crm);
    expect(system.lines()).toEqual(['1 contractor open']);
    expect(open).toMatchObject([CONFLICT]);

    await post(crm, `/deliveries/${open[0].id}/skip`);
    await crm.remove('wu');
    expect(await tried(crm)).toMatchObject([CONFLICT]);
    expect(await reviewed(crm, { apply: true })).toMatchObject({
      findings: [{ kind: 'conflict', accountId: 1 }],
    });
    expect(system.calls).toEqual([]);

    await reviewed(crm, { close: ['contractor'] });
    await retryAll(crm);
    await crm.idle();
    expect(system.lines()).toEqual(['1 contractor closed']);
    expect(await crm.revocationOf('wu')).toMatchObject({ status: 'done' });
  });

  it.each([
    ['is closed', { ...CONTRACTOR, active: false }, '1 contractor closed'],
    ['is ignored', { username: 'bot', email: 'bot@example.org' }, '1 bot open'],
  ])('counts as gone if the account %s, so a push makes a new one', async (_, other, line) => {
    const { system, crm } = await staffed(['wu'], { entry: { ignore: ['bot'] } });
    Object.assign(system.rows[0], other);
    await crm.ask('push', { users: ['wu'] });
    await crm.idle();
    expect(system.lines()).toEqual([line, '2 wu open']);
  });

  it("is a conflict even if its former user takes the stranger's username", async () => {
    const { system, crm } = await staffed(['wu']);
    Object.assign(system.rows[0], CONTRACTOR);
    await crm.change('wu', { username: 'contractor' });
    expect([await tried(crm), system.calls]).toMatchObject([[CONFLICT], []]);
  });

  it("is a newcomer's, whose create got the leaver's id and username, and no answer", async () => {
    const { system, crm } = await staffed(['old'], {
      fields: { old: { username: 'wu', email: 'a@example.com' } },
    });
    await crm.remove('old');
    await crm.idle();
    system.rows.pop();
    const { put } = system.accounts;
    system.accounts.put = () => (system.add('wu', { id: 1 }), Promise.reject(new Error('Timeout')));
    await crm.hire('wu');
    await tried(crm);
    system.accounts.put = put;
    expect(findingsOf(await reviewed(crm, { apply: true }))).toEqual([]);
    await retryAll(crm);
    await crm.idle();
    expect(system.lines()).toEqual(['1 wu open']);
  });

  it('passes to the newcomer for whom put has just made it', async () => {
    const { system, crm } = await staffed(['wu']);
    const { put } = system.accounts;
    system.rows.pop();
    system.accounts.put = (user, account) => {
      put(user, account);
      return Object.assign(system.rows[0], { id: 1 });
    };
    await crm.hire('ma');
    expect(await tried(crm)).toEqual([]);
    await crm.remove('wu');
    await crm.idle();
    expect(system.lines()).toEqual(['1 ma open']);
    await crm.remove('ma');
    await crm.idle();
    expect(system.lines()).toEqual(['1 ma closed']);
  });
});

describe('an account without a link, whose username two records have had', () => {
  const LI = { username: 'li', name: 'Li Wei', mobile: '13800000001' };

  async function findingsWith(later: object) {
    const earlier = await directoryOf(async ({ hire, remove }) => {
      await hire('first', LI);
      await remove('first');
      await hire('second', { ...LI, ...later });
    });
    const system = fakeSystem();
    system.add('li');
    const crm = await keeping(system, earlier);
    const { findings } = await reviewed(crm, { apply: true });
    await crm.idle();
    return { system, crm, findings };
  }

  it("is the later one's if both are one person's, and is closed only when they leave again", async () => {
    const { system, crm, findings } = await findingsWith({});
    expect([findings, system.calls]).toEqual([[], []]);
    await crm.remove('second');
    await crm.idle();
    expect(system.lines()).toEqual(['1 li closed']);
  });

  it("is a conflict if they are two people's", async () => {
    const { system, findings } = await findingsWith({ mobile: '13800000002' });
    expect(findings).toContainEqual(expect.objectContaining({ kind: 'conflict' }));
    expect(system.calls).toEqual([]);
  });
});

describe('a link', () => {
  it('holds through a change by hand of the username, or of the email', async () => {
    const { system, crm } = await staffed(['li', 'wu', 'ma']);
    system.named('li').username = 'by.hand';
    system.named('wu').email = 'by.hand@example.org';
    system.named('ma').username = 'also.by.hand';
    await crm.ask('pause');
    await crm.change('ma', { email: 'new@example.com' });
    for (const id of ['li', 'wu', 'ma']) await crm.change(id, { disabled: true });
    await crm.ask('resume');
    expect(await tried(crm)).toEqual([]);
    expect(system.lines()).toEqual(['1 by.hand closed', '2 wu closed', '3 also.by.hand closed']);
  });

  it('holds by the id alone in a system without emails', async () => {
    const { system, crm } = await staffed(['li'], { system: fakeSystem({ keepsEmails: false }) });
    system.rows[0].username = 'by.hand';
    await crm.remove('li');
    expect(await tried(crm)).toEqual([]);
    expect(system.lines()).toEqual(['1 by.hand closed']);
  });

  it('holds for an account that was set aside, with another username and email', async () => {
    const { system, crm } = await staffed(['old'], { fields: { old: { username: 'li' } } });
    system.accounts.setAside = () =>
      void Object.assign(system.rows[0], { username: 'left-1', email: 'left-1@example.org' });
    await crm.remove('old');
    await crm.hire('new', { username: 'li' });
    await crm.idle();
    system.rows[0].active = true;
    expect(findingsOf(await reviewed(crm, { apply: true }))).toEqual(['leaver left-1']);
    await crm.idle();
    expect(system.lines()).toEqual(['1 left-1 closed', '2 li open']);
  });

  it("of an erased user holds for their account, and not for a stranger's with its id", async () => {
    const { system, crm } = await staffed(['li', 'wu']);
    for (const id of ['li', 'wu']) await crm.remove(id);
    await crm.idle();
    for (const id of ['li', 'wu']) await post(crm, `/users/${id}/erase`);
    system.rows[0].active = true;
    Object.assign(system.rows[1], CONTRACTOR, { active: true });
    await reviewed(crm, { apply: true });
    await tried(crm);
    expect(system.lines()).toEqual(['1 li closed', '2 contractor open']);
    expect(JSON.stringify(await sql(crm.databaseUrl, 'SELECT * FROM oneaccess_links'))).not.toMatch(
      /example\.com/,
    );
  });
});

describe('after a create that failed', () => {
  async function refused() {
    const { system, crm, advance } = await staffed([]);
    const { put } = system.accounts;
    system.accounts.put = () => Promise.reject(new Error('No licence is left'));
    await crm.hire('li');
    const [{ id }] = await tried(crm);
    system.accounts.put = put;
    advance(PAST_LAG);
    return { system, crm, retry: () => post(crm, `/deliveries/${id}/retry`), id };
  }

  it("someone else's account with that name is a conflict, for a retry and when they leave", async () => {
    const { system, crm, retry, id } = await refused();
    system.add('li', { email: 'other@example.org' });
    await retry();
    await eventually(async () => expect(await crm.list('/deliveries?status=pending')).toEqual([]));
    const afterRetry = await tried(crm);
    await post(crm, `/deliveries/${id}/skip`);
    await crm.remove('li');
    const afterLeaving = await tried(crm);
    expect(system.calls).toEqual([]);
    expect([afterRetry, afterLeaving]).toMatchObject([[CONFLICT], [CONFLICT]]);
  });

  it('the name is free for a newcomer once the user has another', async () => {
    const { system, crm, retry } = await refused();
    await crm.change('li', { username: 'wei', email: 'wei@example.com' });
    await crm.hire('new', { username: 'li' });
    await retry();
    await crm.idle();
    expect(system.rows.map(({ username, madeFor }) => `${username} ${madeFor}`).sort()).toEqual([
      'li new',
      'wei li',
    ]);
  });

  it('a leaver is done at once, since the system said no', async () => {
    const { crm } = await refused();
    await crm.remove('li');
    await crm.idle();
    expect(await crm.revocationOf('li')).toMatchObject({ ...VERIFIED, account: null });
  });
});

describe('a system whose reads lag', () => {
  /** Until the returned function is called, the system reads as it is now. */
  function freeze({ accounts, rows }) {
    const { find, list } = accounts;
    const then = fakeSystem();
    then.rows.push(...structuredClone(rows));
    Object.assign(accounts, { find: then.accounts.find, list: then.accounts.list });
    return () => Object.assign(accounts, { find, list });
  }

  it('has the account of someone who leaves just after joining closed', async () => {
    const { system, crm, advance } = await staffed([]);
    const catchUp = freeze(system);
    await crm.hire('li');
    await crm.idle();
    await crm.remove('li');
    const open = await tried(crm);
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'pending', verifiedAt: null });
    expect(open).toMatchObject([PUT_OFF]);
    expect(secondsUntil(open[0])).toBeLessThanOrEqual(10);

    catchUp();
    advance(PAST_LAG);
    await crm.idle();
    expect(system.lines()).toEqual(['1 li closed']);
    expect(await crm.revocationOf('li')).toMatchObject({ ...VERIFIED, account: 'li' });
  });

  it('does not lose a change that comes just after a reopening', async () => {
    const { system, crm, advance } = await staffed(['li']);
    await crm.change('li', { disabled: true });
    await crm.idle();
    const catchUp = freeze(system);
    await crm.change('li', { disabled: false });
    await crm.idle();
    await crm.change('li', { mobile: '139' });
    expect(await tried(crm)).toMatchObject([PUT_OFF]);
    catchUp();
    advance(PAST_LAG);
    await crm.idle();
    expect(system.rows).toMatchObject([{ active: true, mobile: '139' }]);
  });

  it('does not give a newcomer the account that it still shows with their name and email', async () => {
    const { system, crm, advance } = await staffed(['li']);
    const catchUp = freeze(system);
    await crm.ask('pause');
    for (const username of ['li.w', 'li.wei']) await crm.hire('li', { username });
    await crm.ask('resume');
    await tried(crm);
    await crm.hire('newcomer', { username: 'li' });
    await tried(crm);
    catchUp();
    advance(PAST_LAG);
    await crm.idle();
    expect(system.rows).toMatchObject([
      { username: 'li.wei', madeFor: 'li' },
      { username: 'li', madeFor: 'newcomer' },
    ]);
  });

  it('fails the attempt whose close it does not show', async () => {
    const { system, crm } = await staffed(['li']);
    freeze(system);
    await crm.remove('li');
    expect(await tried(crm)).toMatchObject([
      { attempts: 1, lastError: expect.stringContaining('still open') },
    ]);
  });
});

describe('a put that gets no answer', () => {
  /** The next put does what `instead` does, and lands when the returned function is called. */
  function withhold({ accounts }, instead) {
    const { put } = accounts;
    let late;
    accounts.put = (user, account) => {
      accounts.put = put;
      late = () => put(user, account);
      return instead();
    };
    return () => late();
  }

  async function expectSecondLook({ system, crm, advance }, land) {
    advance(PAST_LAG);
    await eventually(async () => {
      const next = (await crm.list('/deliveries')).at(-1);
      expect(next).toMatchObject({
        status: 'pending',
        attempts: 0,
        lastError: expect.stringContaining('again'),
      });
      expect(secondsUntil(next)).toBeGreaterThan(30);
    });
    expect(system.rows.filter(({ active }) => active)).toEqual([]);
    land();
    expect(system.lines()).toEqual(['1 li open']);
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'pending' });
    advance(61_000);
    await crm.idle();
    expect(system.lines()).toEqual(['1 li closed']);
    expect(await crm.revocationOf('li')).toMatchObject({ ...VERIFIED, account: 'li' });
  }

  async function leave(crm) {
    await tried(crm);
    await crm.remove('li');
  }

  it('is closed again if it times out, and lands after the close', async () => {
    const company = await staffed(['li'], { entry: { timeout: 1000 } });
    const land = withhold(company.system, () => gate().opened);
    await company.crm.change('li', { mobile: '139' });
    await leave(company.crm);
    await expectSecondLook(company, land);
  });

  it('is closed if it was a create whose connection broke, and there was nothing to close', async () => {
    const company = await staffed([]);
    const land = withhold(company.system, () => Promise.reject(new Error('read ECONNRESET')));
    await company.crm.hire('li');
    await leave(company.crm);
    await expectSecondLook(company, land);
  });

  const timingOut = () => Promise.reject(new Error('Gateway timeout'));

  it('is closed if it made a second account, under the name that the user had then', async () => {
    const { system, crm, advance } = await staffed([]);
    const land = withhold(system, timingOut);
    await crm.hire('li');
    await tried(crm);
    await crm.change('li', { username: 'wei' });
    await retryAll(crm);
    await crm.idle();
    land();
    await crm.remove('li');
    await eventually(() => expect(system.lines()).toEqual(['1 wei closed', '2 li closed']));
    await eventually(async () => expect((await crm.revocationOf('li')).verifiedAt).not.toBeNull());
    advance(61_000);
    await crm.idle();
    expect(await crm.revocationOf('li')).toMatchObject(VERIFIED);
  });

  it('is a conflict if it may have made the account again, in a system without emails', async () => {
    const system = fakeSystem({ deletes: true, keepsEmails: false });
    const { crm, advance } = await staffed(['li'], { system });
    withhold(system, timingOut);
    await crm.change('li', { mobile: '139' });
    await tried(crm);
    await crm.remove('li');
    await eventually(async () => expect((await crm.revocationOf('li')).verifiedAt).not.toBeNull());
    system.add('li');
    advance(61_000);
    await eventually(async () =>
      expect((await crm.list('/deliveries'))[0]).toMatchObject(CONFLICT),
    );
    expect(await crm.list('/leavers?open=true')).toHaveLength(1);
  });

  it('is closed again if a stop cut it off', async () => {
    const { system, crm: before, advance } = await staffed(['li']);
    const started = gate();
    const land = withhold(system, () => (started.open(), gate().opened));
    await before.change('li', { mobile: '139' });
    await started.opened;
    await before.remove('li');
    await before.stop();
    const crm = await keeping(system, { databaseUrl: before.databaseUrl });
    await expectSecondLook({ system, crm, advance }, land);
  });
});

describe('the review', () => {
  it("fails, and its concern stays, if the list leaves out a leaver's reopened account", async () => {
    const system = await startSystem('crm');
    const { crm } = await staffed(['wu', 'li'], { system });
    await crm.remove('li');
    await crm.idle();
    system.named('li').active = true;
    await reviewed(crm);
    system.accounts.list = () => system.rows.slice(0, 1);
    const result = await command(crm, 'review crm', '', { ONEACCESS_HANDLERS: system.file });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('left out') });
    expect((await reviewed(crm)).codedError).toMatchObject({ code: 'listShort' });
    expect(await concernOf(crm, 'review-open')).toMatchObject({ severity: 'critical' });
    expect(await crm.revocationOf('li')).toMatchObject({ status: 'reopened' });
  });

  it('asks only once for an account that is gone, and not for one that was made meanwhile', async () => {
    const { system, crm } = await staffed(['li', 'wu']);
    system.rows.shift();
    const { find, list } = system.accounts;
    const asked: number[] = [];
    system.accounts.find = (query) => (asked.push(query.id), find(query));
    system.accounts.list = async () => {
      const before = list();
      await crm.hire(`joins${before.length}`);
      await crm.idle();
      return before;
    };
    expect([await reviewed(crm), await reviewed(crm)]).toMatchObject([
      { error: null },
      { error: null },
    ]);
    expect(asked.filter(Boolean)).toEqual([1]);
  });

  it('names a closed account without a usable username, and reviews the rest', async () => {
    const system = await startSystem('crm');
    const { crm } = await staffed(['li'], { system });
    system.rows.push({ id: 4711, username: '', active: false });
    system.add('intern');
    const result = await command(crm, 'review crm', '', { ONEACCESS_HANDLERS: system.file });
    expect(result).toMatchObject({ status: 2, stdout: expect.stringContaining('4711') });
    const report = await reviewed(crm);
    expect([report.nameless, findingsOf(report)]).toEqual([[4711], ['orphan intern']]);
  });

  it('is not clean while an account without a username is open', async () => {
    const { system, crm } = await staffed(['li']);
    system.rows.push({ id: 4711, username: '', active: true });
    expect(await reviewed(crm)).toMatchObject({ nameless: [4711], open: 1 });
  });
});

describe('a closed account whose user works here, and has another username by now', () => {
  it.each([
    ['they are not due one', (_, crm) => crm.change('u1', { organizationId: 'legal' })],
    ['it is locked', (system) => (system.named('li').active = false)],
  ])('is set aside for a newcomer if %s, and stays theirs', async (_, close) => {
    const system = fakeSystem();
    system.accounts.wants = ({ organizationId }) => organizationId !== 'legal';
    const { crm } = await staffed(['u1'], { system, fields: { u1: { username: 'li' } } });
    await close(system, crm);
    await crm.idle();
    await crm.ask('pause');
    await crm.change('u1', { username: 'li.wei' });
    await crm.hire('u2', { username: 'li' });
    await crm.ask('resume');
    await crm.idle();
    expect(system.lines()).toEqual(['1 left-1 closed', '2 li open']);

    await crm.change('u1', { organizationId: 'sales' });
    await crm.ask('push', { users: ['u1'] });
    await crm.idle();
    expect(system.lines()).toEqual(['1 li.wei open', '2 li open']);
  });
});

describe('two people who swap usernames while the handler is behind', () => {
  const retryOne = (crm, [first]) => post(crm, `/deliveries/${first.id}/retry`);

  it.each([
    ['li', 'the handler', (crm) => command(crm, 'retry --handler crm')],
    ['li', 'one delivery', retryOne],
    ['wu', 'one delivery', retryOne],
  ])('are both named, and mended by renaming %s and retrying %s', async (renamed, _, retry) => {
    const fields = { u1: { username: 'li' }, u2: { username: 'wu' } };
    const { system, crm } = await staffed(['u1', 'u2'], { fields });
    await crm.ask('pause');
    await crm.change('u1', { username: 'third' });
    await crm.change('u2', { username: 'li' });
    await crm.change('u1', { username: 'wu' });
    await crm.ask('resume');
    await tried(crm);
    const conflicts = await crm.list('/deliveries?status=failed');
    expect(conflicts[0]).toMatchObject(CONFLICT);
    for (const words of ['u1', 'u2', '"li" (id 1)', '"wu" (id 2)'])
      expect(conflicts[0].lastError).toContain(words);
    expect(system.calls).toEqual([]);

    system.named(renamed).username = 'by.hand';
    await retry(crm, conflicts);
    await crm.idle();
    expect(system.rows).toMatchObject([
      { username: 'wu', madeFor: 'u1', putFor: 'u1' },
      { username: 'li', madeFor: 'u2', putFor: 'u2' },
    ]);
  });
});
