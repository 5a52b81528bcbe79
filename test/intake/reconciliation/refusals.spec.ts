import { SECRETS } from '../../support/client.js';
import { countRows, lockDatabase, sql } from '../../support/database.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';

const stored = (url: string, count: number) =>
  eventually(async () => expect(await countRows(url, 'oneaccess_refusals')).toBe(count));

it('keeps whom a refusal was about and no more, past a restart, until a later event resolves it', async () => {
  const first = await startReceiver();
  const bad = { name: 'x'.repeat(300), email: 'private@example.com', password: 'private' };
  await first.senderWith({ algorithm: 'ECB' }).send('CHECK_URL', 'x');
  await first.send('CREATE_USER', { ...bad, username: 'li.wei' });
  await first.send('CREATE_ORGANIZATION', { ...bad, code: 'RD' });
  await first.send('UPDATE_USER', { id: 'u' });
  await first.send('UPDATE_ORGANIZATION', { id: 'u' });
  await first.send('CHECK_URL', 'x');
  await first.stop();
  expect(
    JSON.stringify(await sql(first.databaseUrl, 'SELECT * FROM oneaccess_refusals')),
  ).not.toMatch(/private|xxx/);

  const { list, accept, api } = await startReceiver({ databaseUrl: first.databaseUrl });
  expect((await api('/overview')).body.lastUrlCheckAt).toEqual(expect.any(String));
  expect(await list('/refusals?resolved=false')).toMatchObject([
    { type: 'UPDATE_ORGANIZATION', subjectId: 'u' },
    { type: 'UPDATE_USER', subjectId: 'u', code: '404', resolvedAt: null },
    { organizationCode: 'RD' },
    { username: 'li.wei', cause: expect.stringContaining('name is longer') },
  ]);
  await accept('CREATE_USER', { username: 'li.wei' });
  await accept('CREATE_ORGANIZATION', { code: 'RD', name: 'R&D' });
  await accept('DELETE_USER', { id: 'u' });
  expect(await list('/refusals?resolved=false')).toMatchObject([{ type: 'UPDATE_ORGANIZATION' }]);
  const resolved = await list('/refusals?resolved=true', 2);
  expect([resolved.length, resolved[0].resolvedAt]).toEqual([
    4,
    (await list('/events')).at(-1).receivedAt,
  ]);
});

it('counts requests without the token in one row, across replicas and past a restart', async () => {
  const first = await startReceiver();
  const { databaseUrl } = first;
  const second = await startReceiver({ databaseUrl });
  await first.send('UPDATE_USER', { id: 'real' });
  await Promise.all(
    range(110).map((n) =>
      (n % 2 ? first : second).senderWith({ token: `wrong${n}` }).send('CHECK_URL', 'x'),
    ),
  );
  await Promise.all([first.stop(), second.stop()]);
  const { list, api, senderWith } = await startReceiver({ databaseUrl });
  const [tally, real] = await list('/refusals');
  expect(tally).toMatchObject({ count: 110, codedHint: { code: 'tokenWrong' } });
  expect([tally.firstAt <= tally.at, real.subjectId]).toEqual([true, 'real']);

  await api(`/refusals/${tally.id}/dismiss`, { method: 'POST' });
  await senderWith({ token: 'wrong' }).send('CHECK_URL', 'x');
  await eventually(async () =>
    expect(await list('/refusals')).toMatchObject([{ count: 1, resolvedAt: null }, real]),
  );
});

it('shows and dismisses as one those that name nobody and have one cause, but none that came later', async () => {
  const { send, senderWith, list, api, databaseUrl } = await startReceiver();
  const refuse = (keys: object) => senderWith(keys).send('DELETE_USER', { id: 'a' });
  const wrongKey = { signatureKey: 'another-key-of-16' };
  for (let count = 0; count < 3; count += 1) await refuse(wrongKey);
  await refuse({ algorithm: 'ECB' });
  for (const id of ['a', 'b']) await send('UPDATE_USER', { id });
  await stored(databaseUrl, 6);
  const groups = await list('/refusals?grouped=true', 2);
  expect(groups.map(({ count }) => count)).toEqual([1, 1, 1, 3]);

  await refuse(wrongKey);
  for (const { id } of [groups[0], groups[3]])
    await api(`/refusals/${id}/dismiss?alike=true`, { method: 'POST' });
  expect(await list('/refusals?grouped=true&resolved=false')).toMatchObject([
    { codedHint: { code: 'signatureKeyWrong' }, count: 1 },
    { subjectId: 'a' },
    { codedHint: { code: 'algorithmWrong' } },
  ]);
});

it("finds a person's refusals by their id or their username", async () => {
  const { send, accept, list, databaseUrl } = await startReceiver();
  await accept('UPDATE_USER', { id: 'a', username: 'li' });
  await accept('UPDATE_USER', { id: 'b', username: 'wu' });
  await send('UPDATE_USER', { id: 'b', username: 'li' });
  await send('CREATE_USER', { username: 'li', email: {} });
  await stored(databaseUrl, 2);
  const types = async (query: string) => (await list(`/refusals?${query}`)).map(({ type }) => type);
  expect(await Promise.all(['userId=a', 'userId=b', 'q=LI', 'q=wu'].map(types))).toEqual([
    ['CREATE_USER'],
    ['UPDATE_USER'],
    ['CREATE_USER', 'UPDATE_USER'],
    [],
  ]);
});

it('stores what was refused during an outage, once that is over', async () => {
  const { send, list, databaseUrl } = await startReceiver();
  const unlock = await lockDatabase(databaseUrl);
  expect((await send('DELETE_USER', { id: 'leaver' })).code).toBe('500');
  await unlock();
  await stored(databaseUrl, 1);
  expect(await list('/refusals')).toMatchObject([{ subjectId: 'leaver', code: '500' }]);
});

it('ends with its cap, and with retention', async () => {
  const { send, databaseUrl } = await startReceiver();
  await sql(
    databaseUrl,
    `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10005)
     INSERT INTO oneaccess_refusals (id, at, code, cause) SELECT i, '2000', '400', 'old' FROM n`,
  );
  await send('UPDATE_USER', { id: 'new' });
  await stored(databaseUrl, 10_000);
  await startReceiver({ databaseUrl });
  await stored(databaseUrl, 1);
});

describe.each([
  ['USER', 'username'],
  ['ORGANIZATION', 'code'],
])('a refusal about a %s', (kind, key) => {
  const [CREATE, UPDATE, DELETE] = ['CREATE', 'UPDATE', 'DELETE'].map((verb) => `${verb}_${kind}`);
  const LI = { [key]: 'li', name: 'Li' };

  /** A receiver that has `li`, and a way to have a callback refused by a passing fault. */
  async function start(beforeFailing?: () => Promise<void>) {
    const handle = async ({ payload }: any) => {
      if (!payload.fails) return { id: payload.chosenId };
      await beforeFailing?.();
      throw new Error('down');
    };
    const receiver = await startReceiver({
      handlers: [{ name: 'a', on: '*', phase: 'before-commit', handle }],
    });
    let count = 0;
    const refuse = async (type: string, message: object) => {
      expect((await receiver.send(type, { ...message, fails: true })).code).not.toBe('200');
      await stored(receiver.databaseUrl, (count += 1));
    };
    const open = async () => (await receiver.list('/refusals?resolved=false')).length;
    return { ...receiver, refuse, open, id: await receiver.accept(CREATE, LI) };
  }

  it.each([
    [DELETE, {}],
    [UPDATE, { disabled: 'TRUE' }],
    [CREATE, { ...LI, disabled: true }],
  ])('that takes access by %s stays open until the access is gone', async (type, message) => {
    const { id, refuse, accept, open } = await start();
    await refuse(type, { id, ...message });
    await accept(UPDATE, { id, ...LI, badge: { disabled: true } });
    expect(await open()).toBe(1);
    for (const disabled of [true, false]) {
      await accept(UPDATE, { id, disabled });
      expect(await open()).toBe(0);
    }
  });

  it(`stays open while another active record has its ${key}`, async () => {
    const { id, refuse, accept, open } = await start();
    await refuse(UPDATE, { ...LI, id: 'lost in a restore' });
    await accept(DELETE, { id: 'lost in a restore' });
    expect(await open()).toBe(1);
    await accept(DELETE, { id });
    await accept(CREATE, LI);
    expect(await open()).toBe(0);
  });

  it(`is not resolved by the delete of whoever had the ${key} before`, async () => {
    const { id, refuse, accept, open } = await start();
    await refuse(CREATE, LI);
    await accept(DELETE, { id });
    expect(await open()).toBe(1);
    await accept(CREATE, LI);
    await refuse(UPDATE, { id, disabled: true });
    expect(await open()).toBe(0);
  });

  it('of a delete keeps a newcomer out of the record, so that its retry spares them', async () => {
    const { id, refuse, accept, open, list } = await start();
    await refuse(DELETE, { id });
    const newcomer = await accept(CREATE, LI);
    expect(await open()).toBe(0);
    await accept(DELETE, { id });
    expect(await list(`/${kind.toLowerCase()}s`)).toMatchObject([
      { id: newcomer, disabled: false },
    ]);
  });

  it('of a delete keeps a newcomer out before it is stored', async () => {
    let newcomer = Promise.resolve('');
    const { id, send, accept, metrics } = await start(async () => {
      newcomer = accept(CREATE, LI);
      await eventually(async () => expect(await metrics()).toContain('oneaccess_queue_depth 2'));
    });
    expect((await send(DELETE, { id, fails: true })).code).toBe('500');
    expect(['', id]).not.toContain(await newcomer);
  });

  it('of a delete that the newcomer overtook does not count against the newcomer', async () => {
    const { id, send, accept, list, databaseUrl } = await start();
    const timestamp = Date.now() - 1;
    expect(await accept(CREATE, LI)).toBe(id);
    expect((await send(DELETE, { id }, { timestamp })).code).toBe('400');
    await stored(databaseUrl, 1);
    // A full sync sends the create again.
    expect(await accept(CREATE, LI)).toBe(id);
    expect(await list(`/${kind.toLowerCase()}s`)).toMatchObject([{ id, disabled: false }]);
  });

  it('of a delete does not count against a later record with the same id', async () => {
    const { id, refuse, accept } = await start();
    await refuse(DELETE, { id });
    await accept(DELETE, { id });
    await accept(CREATE, { ...LI, chosenId: id });
    expect(await accept(CREATE, LI)).toBe(id);
  });

  it('outlasts retention while a leaver may have access', async () => {
    const { id, refuse, databaseUrl, list } = await start();
    await refuse(UPDATE, { id });
    await refuse(DELETE, { id });
    await refuse(UPDATE, { ...LI, id: 'other' });
    await sql(databaseUrl, "UPDATE oneaccess_refusals SET at = '2000'");
    await sql(databaseUrl, `UPDATE oneaccess_${kind.toLowerCase()}s SET created_at = '1999'`);
    await sql(databaseUrl, 'DELETE FROM oneaccess_events');
    await startReceiver({ databaseUrl });
    await stored(databaseUrl, 2);
    expect(await list('/refusals')).toMatchObject([{ subjectId: 'other' }, { type: DELETE }]);
  });
});

it('lets an operator dismiss a refusal, for every replica', async () => {
  const { send, senderWith, api, list, databaseUrl } = await startReceiver();
  const dismiss = (id: unknown, token?: string) =>
    api(`/refusals/${id}/dismiss`, { method: 'POST', token });
  await senderWith({ token: 'wrong' }).send('CHECK_URL', 'x');
  for (const id of ['a', 'b']) await send('UPDATE_USER', { id });
  await stored(databaseUrl, 3);
  const [newest, kept, withoutToken] = await list('/refusals');
  expect((await dismiss(newest.id, SECRETS.apiToken)).status).toBe(403);
  expect([(await dismiss('x')).status, (await dismiss('9'.repeat(15))).status]).toEqual([400, 404]);

  const { body } = await dismiss(newest.id);
  expect(body).toEqual({ id: newest.id, dismissedAt: expect.any(String) });
  expect(await dismiss(newest.id)).toEqual({ status: 200, body });
  await dismiss(withoutToken.id);
  expect(await list('/refusals?resolved=false')).toEqual([kept]);
  expect(await list('/refusals?resolved=true')).toHaveLength(2);
  const other = await startReceiver({ databaseUrl });
  expect(await other.list('/refusals?resolved=true')).toMatchObject([
    { ...body, resolvedAt: body.dismissedAt },
    { id: withoutToken.id },
  ]);
});
