import { parse } from 'csv-parse/sync';
import { sql } from '../../support/database.js';
import { drained, failed, operate } from '../../support/deliveries.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, gate } from '../../support/wait.js';
import { command, ledger, post } from './support.js';

const closing = (name: string, handle: (event) => unknown = () => undefined): any => ({
  name,
  on: 'USER_DEACTIVATED',
  handle,
});
const failFor =
  (...ids: string[]) =>
  ({ subjectId }) =>
    ids.includes(subjectId) && Promise.reject(new Error('down'));

it('has an entry for each leaver, whatever brought it, and nothing else of the person', async () => {
  const receiver = await startReceiver({
    handlers: [closing('crm'), { name: 'welcome', on: 'USER_ACTIVATED', handle() {} }],
  });
  const { accept } = receiver;
  const id = await accept('CREATE_USER', {
    username: 'li',
    name: 'PRIVATE',
    email: 'PRIVATE@example.com',
  });
  await accept('UPDATE_USER', { id, disabled: true });
  await accept('UPDATE_USER', { id, disabled: false });
  await accept('CREATE_USER', { username: 'li', disabled: true });
  await accept('DELETE_USER', { id }); // They had no access to lose.
  await accept('DELETE_USER', { id: 'unknown' });
  await accept('DELETE_ORGANIZATION', { id: 'unknown' });
  await command(
    receiver,
    'import users -',
    'id,username,disabled\ni,imported,true\nj,here,false\n',
  );
  await drained(receiver);

  expect(await ledger(receiver)).toEqual([
    'li: crm done',
    'li: crm done',
    'unknown: crm done',
    'imported:',
  ]);
  const [event] = await receiver.list('/events?subjectId=unknown');
  expect(await receiver.list('/leavers?userId=unknown')).toEqual([
    {
      userId: 'unknown',
      username: null,
      how: 'deleted',
      source: 'callback',
      isActiveAgain: false,
      sentAt: event.sentAt,
      receivedAt: event.receivedAt,
      revocations: [
        {
          handler: 'crm',
          status: 'done',
          at: expect.stringMatching(/^\d{4}.*Z$/),
          account: null,
          verifiedAt: null,
          reason: null,
          closedAgainAt: null,
        },
      ],
      person: null,
      returnedAt: null,
      usernameTaken: false,
    },
  ]);
  expect(
    JSON.stringify(await sql(receiver.databaseUrl, 'SELECT * FROM oneaccess_leavers')),
  ).not.toContain('PRIVATE');
  expect(await receiver.metrics()).toContain(
    'oneaccess_revocation_duration_seconds_count{handler="crm"} 3',
  );
  expect((await receiver.api('/leavers', { token: 'test-api-token-0123456789' })).status).not.toBe(
    200,
  );
});

it('follows each revocation through failure, retry, skip and retirement', async () => {
  const first = await startReceiver({
    handlers: [closing('crm', failFor('b', 'c', 'd')), closing('mail', failFor('d'))],
    retrySchedule: '1ms',
  });
  for (const id of 'abcd') await first.accept('DELETE_USER', { id });
  const [b, c] = await failed(first, 4);
  expect(await ledger(first, '?open=true')).toEqual([
    'b: crm failed, mail done',
    'c: crm failed, mail done',
    'd: crm failed, mail failed',
  ]);
  expect(await ledger(first, '?open=false')).toEqual(['a: crm done, mail done']);
  expect(await first.metrics()).toMatch(
    /oneaccess_oldest_open_revocation_age_seconds (0\.\d|[1-9])/,
  );
  await operate(first, 'crm', 'pause');
  await post(first, `/deliveries/${b.id}/skip`);
  await post(first, `/deliveries/${c.id}/retry`);
  expect((await ledger(first)).slice(1, 3)).toEqual([
    'b: crm skipped, mail done',
    'c: crm pending, mail done',
  ]);
  await first.stop();

  const second = await startReceiver({
    databaseUrl: first.databaseUrl,
    handlers: [closing('crm')],
  });
  await operate(second, 'mail', 'retire');
  await operate(second, 'crm', 'resume');
  await post(second, '/deliveries/retry');
  await drained(second);
  expect((await ledger(second)).slice(2)).toEqual([
    'c: crm done, mail done',
    'd: crm done, mail skipped',
  ]);
  expect(await second.metrics()).toContain('oneaccess_oldest_open_revocation_age_seconds 0\n');
});

it.each([
  ['returns', () => undefined],
  ['throws', () => Promise.reject(new Error('down'))],
])('keeps a skip as a skip when the running call then %s', async (_, end) => {
  const [started, running] = [gate(), gate()];
  const handle = ({ subjectId }) => subjectId === 'a' && (started.open(), running.opened.then(end));
  const receiver = await startReceiver({ handlers: [closing('crm', handle)] });
  for (const id of 'ab') await receiver.accept('DELETE_USER', { id });
  await started.opened;
  await post(receiver, `/deliveries/${(await receiver.list('/deliveries'))[0].id}/skip`);
  running.open();
  await drained(receiver);
  expect(await ledger(receiver)).toEqual(['a: crm skipped', 'b: crm done']);
});

it('outlives the journal and an erasure, and is pruned in its own time unless it is open', async () => {
  const options = {
    handlers: [closing('crm', failFor('stuck'))],
    retention: '20ms',
    timestampTolerance: 0,
  } as const;
  const first = await startReceiver(options);
  await first.accept('DELETE_USER', { id: 'stuck' });
  await first.accept('UPDATE_USER', { id: 'a', username: 'li' });
  await first.accept('DELETE_USER', { id: 'a' });
  await eventually(async () => expect(await first.list('/events?order=desc')).toHaveLength(1));
  expect(await ledger(first, '?username=li')).toEqual(['li: crm done']);
  await post(first, '/users/a/erase');
  expect(await ledger(first)).toEqual(['stuck: crm pending', 'a: crm done']);
  await first.stop();

  const second = await startReceiver({
    ...options,
    databaseUrl: first.databaseUrl,
    leaverRetention: '1ms',
  });
  await eventually(async () => expect(await ledger(second)).toEqual(['stuck: crm pending']));
  expect(await sql(first.databaseUrl, 'SELECT handler FROM oneaccess_revocations')).toHaveLength(1);
});

describe('for an audit', () => {
  async function withLeavers() {
    const receiver = await startReceiver({
      handlers: [closing('crm'), closing('mail', failFor('b'))],
      retrySchedule: '1ms',
    });
    for (const [id, username] of [
      ['a', 'first'],
      ['b', '=second'],
      ['c', 'third'],
      ['d', 'fourth'],
    ]) {
      await receiver.accept('UPDATE_USER', { id, username });
      await receiver.accept('DELETE_USER', { id });
    }
    await eventually(async () =>
      expect(await receiver.list('/deliveries')).toMatchObject([{ status: 'failed' }]),
    );
    const times = (await receiver.list('/leavers')).reverse().map(({ receivedAt }) => receivedAt);
    return { receiver, times };
  }

  it('filters by time, in any usual spelling, and names one that it cannot read', async () => {
    const { receiver, times } = await withLeavers();
    const inShanghai = new Date(Date.parse(times[1]) + 8 * 3_600_000)
      .toISOString()
      .replace('Z', '+08:00');
    const ids = async (query) =>
      (await receiver.list(`/leavers?${query}`, 1)).map(({ userId }) => userId).join('');
    expect(await ids(`since=${times[1]}&until=${times[3]}`)).toBe('cb');
    expect(await ids(`since=${inShanghai}`)).toBe('dcb');
    expect(await ids(`since=2020-01-01&until=${times[2]}&open=true`)).toBe('b');
    expect([await ids('since=1d'), await ids('until=1d')]).toEqual(['dcba', '']);
    for (const bad of ['2026-02-30', 'yesterday', '2026', '']) {
      expect((await receiver.api(`/leavers?since=${bad}`)).body.message).toEqual([
        expect.stringContaining('since must be a time'),
      ]);
    }
  });

  it('exports a row for each leaver and handler, with how long it took', async () => {
    const { receiver, times } = await withLeavers();
    await receiver.stop();
    const range = `--since ${times[1]} --until ${times[2]}`;
    const { stdout } = await command(receiver, `export leavers --format csv ${range}`);
    const rows: any[] = parse(stdout, { bom: true, columns: true });
    expect(rows).toMatchObject([
      { userId: 'b', username: "'=second", how: 'deleted', handler: 'crm', status: 'done' },
      { userId: 'b', receivedAt: times[1], handler: 'mail', status: 'failed', at: '', seconds: '' },
    ]);
    expect(Number(rows[0].seconds)).toBe((Date.parse(rows[0].at) - Date.parse(times[1])) / 1000);
    expect(
      JSON.parse((await command(receiver, `export leavers ${range}`)).stdout).revocations,
    ).toHaveLength(2);
    expect((await command(receiver, `export users ${range}`)).stderr).toContain('export leavers');
  });
});
