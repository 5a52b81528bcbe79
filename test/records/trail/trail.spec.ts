import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fakeSystem, IN_SALES, keeping, reviewed } from '../../access/accounts/support.js';
import { commandsOn } from '../../operations/actions/support.js';
import { backUp, restore } from '../../support/backup.js';
import { scratchFolder } from '../../support/cleanup.js';
import { SECRETS } from '../../support/client.js';
import { onSqlite, sql } from '../../support/database.js';
import { failed } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';

describe("the receiver's own changes", () => {
  it('say when someone got access, and why they lost it, also if they still work here', async () => {
    const system = fakeSystem();
    system.accounts.wants = IN_SALES;
    const { hire, change, remove, ask, idle, list } = await keeping(system);
    for (const step of [
      () => hire('li', { organizationId: 'sales' }),
      () => change('li', { mobile: '1' }),
      () => change('li', { organizationId: 'legal' }),
      () => ask('push', { users: ['li'] }),
      () => change('li', { organizationId: 'sales' }),
      () => remove('li'),
    ]) {
      await step();
      await idle();
    }
    const entries = (await list('/trail?userId=li&actor=receiver')).reverse();
    expect(entries[0]).toEqual({
      id: expect.any(Number),
      at: expect.stringMatching(/Z$/),
      actor: 'receiver',
      via: 'receiver',
      action: 'account.open',
      handler: 'crm',
      userId: 'li',
      details: { cause: 'UPDATE_USER', source: 'callback', sequence: 1, accountId: '1' },
      outcome: 'done',
    });
    expect(entries.slice(1)).toMatchObject([
      { action: 'account.close', details: { cause: 'UPDATE_USER', sequence: 3, hasLeft: false } },
      { action: 'account.open', details: { cause: 'UPDATE_USER', sequence: 4 } },
      { action: 'account.close', details: { cause: 'DELETE_USER', hasLeft: true } },
    ]);
  });

  it('are written before the call, and say if it failed, without its words', async () => {
    const system = fakeSystem();
    const { put } = system.accounts;
    let fail;
    system.accounts.put = (...values) => {
      put(...values);
      return new Promise((_, reject) => (fail = reject));
    };
    const { hire, list, api, idle } = await keeping(system);
    await hire('li');
    await eventually(() => expect(fail).toBeDefined());
    expect(await list('/trail')).toMatchObject([{ action: 'account.open', outcome: 'unfinished' }]);
    system.accounts.put = put;
    fail(new Error('Bad password hunter2'));
    await eventually(async () =>
      expect(await list('/deliveries')).toMatchObject([{ attempts: 1 }]),
    );
    await api('/deliveries/retry?handler=crm', { method: 'POST' });
    await idle();
    const entries = await list('/trail?actor=receiver');
    expect(entries.map(({ outcome }) => outcome)).toEqual(['done', 'failed']);
    expect(JSON.stringify(entries)).not.toContain('hunter2');
  });

  it('end on a close that is done, though the attempt that made it seemed to fail', async () => {
    const system = fakeSystem();
    const { close } = system.accounts;
    system.accounts.close = (account) => {
      system.accounts.close = close;
      close(account);
      throw new Error('No answer');
    };
    const { hire, remove, ask, idle, list } = await keeping(system, { retrySchedule: [0] });
    for (const step of [() => hire('li'), () => remove('li'), () => ask('push', { users: ['li'] })])
      await step().then(idle);
    expect(
      (await list('/trail?actor=receiver')).map(({ action, outcome }) => `${action} ${outcome}`),
    ).toEqual(['account.close done', 'account.close failed', 'account.open done']);
  });

  it('show a hold after its release', async () => {
    const { hire, remove, api, list } = await keeping(fakeSystem(), { leaverLimit: '1/1h' });
    for (const id of ['a', 'b', 'c']) await hire(id).then(() => remove(id));
    await api('/mass-removal/release', { method: 'POST' });
    expect((await list('/trail')).filter(({ action }) => action.startsWith('mass'))).toMatchObject([
      { action: 'mass-removal.release', actor: 'admin-token', details: { held: 2 } },
      { action: 'mass-removal.hold', actor: 'receiver', details: { limit: 1 } },
    ]);
  });
});

describe('erasure', () => {
  it("takes a name out of another leaver's reason in the ledger, and leaves the login root alone", async () => {
    const crm = await keeping(fakeSystem());
    await crm.hire('u1', { username: 'root', name: 'Joe Root' });
    await crm.remove('u1');
    await crm.idle();
    await commandsOn(crm, { SUDO_USER: 'root' }).run('pause', 'crm');
    await crm.remove('u2');
    const [{ id }] = await crm.list('/deliveries');
    await crm.api(`/deliveries/${id}/skip`, { method: 'POST', body: { reason: 'Ask Joe Root' } });
    await sql(crm.databaseUrl, "UPDATE oneaccess_trail SET at = '2020-01-01T00:00:00.000Z'");
    expect((await crm.api('/users/u1/erase', { method: 'POST' })).status).toBe(200);
    expect(await crm.revocationOf('u2')).toMatchObject({ reason: 'Ask u1' });
    expect(await crm.list('/trail?actor=root')).toHaveLength(1);
  });

  it("leaves the person's name and usernames nowhere in the trail, and spares a namesake", async () => {
    const system = fakeSystem();
    const mail: any = {
      name: 'mail',
      on: 'UPDATE_USER',
      handle: () => Promise.reject(new Error('down')),
    };
    const receiver = await keeping(system, {
      handlers: [{ name: 'crm', accounts: system.accounts }, mail],
      retrySchedule: [0],
    });
    const { hire, change, remove, api, list, idle } = receiver;
    const { addOperator } = commandsOn(receiver, { SUDO_USER: 'li' });
    await hire('u1', { username: 'li.old', name: '李伟' });
    await hire('u2', { username: 'wu' });
    const [own, other] = await failed(receiver as any, 2);
    const token = await addOperator('help desk 7', 'operator', '--user', 'u1');
    const skip = ({ id }, reason) =>
      api(`/deliveries/${id}/skip`, { method: 'POST', body: { reason }, token });
    await skip(own, 'On sick leave');
    await skip(other, 'By policy, ask 李伟 (LI.OLD, li)');
    await change('u1', { username: 'li' });
    await skip((await failed(receiver as any))[0], '');
    await idle();
    await remove('u1');
    await idle();
    system.add('li.old', { email: 'other@example.org' });
    await reviewed(receiver as any, { close: ['li.old'] });
    await eventually(async () =>
      expect(JSON.stringify(await list('/trail'))).toContain('["li.old"]'),
    );
    const count = (await list('/trail')).length;

    expect((await api('/users/u1/erase', { method: 'POST' })).status).toBe(200);
    const rows = await sql(receiver.databaseUrl, 'SELECT * FROM oneaccess_trail');
    expect(rows).toHaveLength(count + 1);
    expect(JSON.stringify(rows)).not.toMatch(/\bli\b|李伟|help desk|sick/i);
    expect(await list('/trail?userId=u2&actor=u1')).toMatchObject([
      { action: 'delivery.skip', details: { reason: 'By policy, ask u1 (u1, u1)' } },
    ]);
    expect(await sql(receiver.databaseUrl, 'SELECT * FROM oneaccess_operators')).toEqual([]);

    await api('/handlers/mail/pause', { method: 'POST' });
    await hire('u3', { username: 'wu.new' });
    await remove('u2');
    const newcomer = await addOperator('wu', 'operator', '--user', 'u3');
    await api('/handlers/crm/resume', { method: 'POST', token: newcomer });
    await eventually(async () =>
      expect((await api('/users/u2/erase', { method: 'POST' })).status).toBe(200),
    );
    expect(await list('/trail?actor=wu')).toMatchObject([{ action: 'handler.resume' }]);
  });
});

describe('reading', () => {
  /** Ten entries a day from 1 January 2020, by two actors. */
  async function withEntries(count: number, options = {}) {
    const receiver = await startReceiver({ leaverRetention: '36500d', ...options });
    const rows = range(count).map((n) => {
      const at = new Date(Date.UTC(2020, 0, 1 + Math.floor(n / 10))).toISOString();
      return `('${at}', '${n % 2 ? 'dana' : '=eve'}', 'api', 'handler.push', 'u${n % 5}', '{}', 'done')`;
    });
    await sql(
      receiver.databaseUrl,
      `INSERT INTO oneaccess_trail (at, actor, via, action, user_id, details, outcome) VALUES ${rows.join()}`,
    );
    return { ...receiver, ...commandsOn(receiver) };
  }
  const idsOf = (entries) => entries.map(({ id }) => id);

  it('pages newest first, under any filter, by route and by command', async () => {
    const { list, json, accept, api } = await withEntries(30);
    await accept('UPDATE_USER', { id: 'u1', username: 'li' });
    expect(idsOf(await list('/trail', 7))).toEqual(range(30).map((n) => 30 - n));
    expect(idsOf(await list('/trail?since=2020-01-02&until=2020-01-03&actor=dana', 2))).toEqual([
      20, 18, 16, 14, 12,
    ]);
    expect(idsOf(await list('/trail?userId=u1&actor=dana', 1))).toEqual([22, 12, 2]);
    expect(idsOf((await json('trail', '--user', 'li', '--until', '2020-01-02')).items)).toEqual([
      7, 2,
    ]);
    for (const query of ['cursor=x', 'since=soon', 'user=li'])
      expect((await api(`/trail?${query}`)).status).toBe(400);
  });

  it('downloads what the command exports, with text kept as text', async () => {
    const { origin, run } = await withEntries(12);
    const { stdout } = await run('export', 'trail', '--since', '2020-01-02', '--format', 'csv');
    expect(stdout.split('\r\n')).toEqual([
      '\uFEFFid,at,actor,via,action,handler,userId,details,outcome',
      expect.stringMatching(/^12,2020-01-02T00:00:00.000Z,dana,api,handler.push,,u1,.*,done$/),
      expect.stringMatching(/^11,.*,'=eve,/),
      '',
    ]);
    const response = await fetch(`${origin}/api/v1/trail/export?since=2020-01-02&format=csv`, {
      headers: { authorization: `Bearer ${SECRETS.adminToken}` },
    });
    expect(Buffer.from(await response.arrayBuffer()).toString()).toBe(stdout);
  });

  it('keeps entries for as long as leavers', async () => {
    const before = await withEntries(3);
    await before.addOperator('dana', 'viewer');
    await before.stop();
    const { list } = await startReceiver({ databaseUrl: before.databaseUrl });
    await eventually(async () =>
      expect(await list('/trail')).toMatchObject([{ action: 'operator.add' }]),
    );
  });
});

describe('a restore', () => {
  it('is written into the database that it leaves behind', async () => {
    const before = await startReceiver();
    await before.accept('CREATE_USER', { username: 'li' });
    const backup = await backUp(before);
    await before.stop();
    await restore(before, backup);
    const { list } = await startReceiver({ databaseUrl: before.databaseUrl });
    expect(await list('/trail')).toMatchObject([
      {
        action: 'restore',
        via: 'command',
        outcome: 'done',
        details: { backupAt: expect.any(String) },
      },
    ]);
  });
});

onSqlite('a restore or a move that is refused', () => {
  it('is written into the database that stays', async () => {
    const receiver = await startReceiver();
    const file = join(scratchFolder(), 'notes.txt');
    writeFileSync(file, 'This is no database. '.repeat(100));
    const { run } = commandsOn(receiver);
    expect((await run('restore', file)).status).toBe(1);
    expect((await run('move', '--to', 'nowhere://dana:hunter2@db')).status).toBe(1);
    expect(await receiver.list('/trail')).toEqual([
      expect.objectContaining({ action: 'move', actor: 'alice', outcome: 'refused', details: {} }),
      expect.objectContaining({ action: 'restore', actor: 'alice', outcome: 'refused' }),
    ]);
  });
});
