import { drained, handlerFile } from '../../support/deliveries.js';
import { startMock } from '../../support/http.js';
import { startReceiver } from '../../support/receiver.js';
import { account, CLIENT, organization, startTenant } from '../../support/tenant.js';
import { eventually, gate, range } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';

/** A receiver and a tenant that agree on some users. The receiver also has `leaver`. */
async function company(count: number, options = {}, vendor?: string) {
  const names = range(count).map((n) => `u${n}`);
  const tenant = await startTenant(names, [], vendor);
  const receiver = await startReceiver({ ...tenant.options, ...options });
  await Promise.all(
    [...names, 'leaver'].map((id) =>
      receiver.accept('UPDATE_USER', { id, username: id, name: id }),
    ),
  );
  const reconcile = async (flags: string[] = [], env = {}) => {
    const result = await warmCli(['reconcile', '--json', ...flags], {
      env: { ...tenant.env, DATABASE_URL: receiver.databaseUrl, ...env },
    });
    return { ...result, report: result.stdout && JSON.parse(result.stdout) };
  };
  const disabled = async () => (await receiver.list('/users?disabled=true')).map(({ id }) => id);
  const compare = () => receiver.api('/reconciliation', { method: 'POST' });
  return { tenant, receiver, reconcile, disabled, compare };
}

it.each(['huawei', 'bamboocloud'])(
  'reports each kind of finding from %s, and only reads',
  async (vendor) => {
    const { tenant, receiver, reconcile, disabled } = await company(150, {}, vendor);
    for (const [id, parentId] of ['a', 'ba', 'c'])
      await receiver.accept('UPDATE_ORGANIZATION', { id, code: id, name: id, parentId });
    tenant.organizations = [organization('a'), organization('b', { name: 'B' }), organization('d')];
    Object.assign(tenant.accounts[0], { disabled: true });
    Object.assign(tenant.accounts[1], { name: 'Other', org_id: 'their-a' });
    Object.assign(tenant.accounts[2], { account_type: 'ORPHAN_ACCOUNT' });
    Object.assign(tenant.accounts[3], { account_name: 'u3.new' });
    tenant.tamper = (_, offset) => offset === 0 && tenant.tokens.clear();

    const { status, report } = await reconcile();
    const advice = expect.stringMatching(/\w/);
    expect([status, report]).toMatchObject([
      2,
      {
        applied: 0,
        open: 8,
        users: {
          leftover: [
            { id: 'leaver', username: 'leaver', advice },
            { id: 'u3', renamedTo: 'u3.new' },
          ],
          missing: [{ username: 'u3.new', advice }],
          differing: [
            { id: 'u0', fields: ['disabled'] },
            { id: 'u1', fields: ['name', 'organizationId'] },
          ],
        },
        organizations: {
          leftover: [{ id: 'c', code: 'c' }],
          missing: [{ code: 'd' }],
          differing: [{ code: 'b', fields: ['name', 'parentId'] }],
        },
        orphans: [{ id: 'u2' }],
      },
    ]);
    expect((await receiver.api('/reconciliation')).body).toMatchObject(report);
    expect(await receiver.metrics()).toContain('oneaccess_reconciliation_open_findings 8');
    expect(await disabled()).toEqual([]);
    expect(tenant.requests.filter((line) => !/^GET|token$/.test(line))).toEqual([]);
    const { stdout } = await warmCli(['reconcile'], {
      env: { ...tenant.env, DATABASE_URL: receiver.databaseUrl },
    });
    expect(stdout).toMatch(/Leftover users \(2\)\n.*--apply.*\n +leaver[^]*8 left open/);
  },
);

it('only takes access away, and a stopped service still gets the deliveries', async () => {
  const seen: unknown[] = [];
  const handlers = [
    {
      name: 'revoke',
      on: 'USER_DEACTIVATED',
      handle: ({ subjectId, source, type }) => seen.push([subjectId, source, type]),
    },
  ];
  const { tenant, receiver, reconcile } = await company(3, { handlers });
  await receiver.accept('UPDATE_USER', { id: 'u1', disabled: true });
  await drained(receiver);
  await receiver.stop();
  tenant.accounts[0].disabled = true;
  expect(await reconcile(['--apply'])).toMatchObject({
    status: 2,
    report: { applied: 2, open: 1 },
  });
  tenant.accounts[1].disabled = true;
  expect(await reconcile(['--apply'])).toMatchObject({
    status: 0,
    report: { applied: 0, open: 0 },
  });

  const next = await startReceiver({ databaseUrl: receiver.databaseUrl, handlers } as any);
  await drained(next);
  expect(seen.slice(1)).toEqual(['leaver', 'u0'].map((id) => [id, 'reconcile', 'UPDATE_USER']));
  await next.accept('UPDATE_USER', { id: 'leaver', disabled: false });
  expect((await next.user('leaver')).disabled).toBe(false);
});

it('does not leave open those whom another run has disabled meanwhile', async () => {
  const { tenant, receiver, reconcile, disabled } = await company(3);
  tenant.accounts[0].disabled = true;
  const [isWaiting, otherHasEnded] = [gate(), gate()];
  tenant.tamper = () => {
    if (tenant.readings !== 2) return;
    isWaiting.open();
    return otherHasEnded.opened;
  };
  const slower = reconcile(['--apply']);
  await isWaiting.opened;
  expect(await reconcile(['--apply'])).toMatchObject({ status: 0, report: { applied: 2 } });
  otherHasEnded.open();
  expect(await slower).toMatchObject({ status: 0, report: { applied: 0, open: 0 } });
  expect(await disabled()).toEqual(['leaver', 'u0']);
  expect(await receiver.metrics()).toMatch(/concerns{kind="reconciliation-open".*} 0/);
});

it("still reports a missing organization whose code is a disabled leaver's username", async () => {
  const { tenant, reconcile } = await company(3);
  tenant.organizations = [organization('leaver')];
  expect((await reconcile(['--apply'])).report).toMatchObject({ applied: 1, open: 1 });
});

it.each<[string, (page: any, offset: number, response: any) => unknown, string]>([
  ['an empty list', (page) => Object.assign(page, { total: 0, accounts: [] }), 'is empty'],
  ['a short page', (page, offset) => offset === 0 && page.accounts.pop(), 'does not add up'],
  ['a wrong total', (page) => (page.total += 1), 'does not add up'],
  [
    'a repeated entry',
    (page, offset) => offset === 1 && (page.accounts[0] = account('u0')),
    'does not add up',
  ],
  [
    'a page that keeps failing',
    (_, offset, response) => offset === 1 && response.writeHead(503, { 'retry-after': 0 }).end(),
    'HTTP 503',
  ],
  [
    'a redirect',
    (_, __, response) => response.writeHead(302, { location: '/elsewhere' }).end(),
    'No redirect',
  ],
  ['a sign-in page', (_, __, response) => response.end('<html>'), 'not the documented list'],
])('applies nothing, even with --force, after %s', async (_, tamper, message) => {
  const { tenant, receiver, reconcile, disabled } = await company(1);
  tenant.accounts = range(150).map((n) => account(`u${n}`));
  for (const reading of [2, 1]) {
    tenant.readings = 0;
    tenant.tamper = (...page) => tenant.readings >= reading && tamper(...page);
    expect(await reconcile(['--apply', '--force'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
  }
  expect(await disabled()).toEqual([]);
  expect((await receiver.api('/reconciliation')).body.error).toContain(message);
  expect(await receiver.metrics()).toContain('oneaccess_reconciliation_failed 1');
  expect(tenant.requests).not.toContain('GET /elsewhere');
});

it('retries a 429, a 5xx and a dropped connection', async () => {
  const { tenant, compare } = await company(1);
  const faults = [
    (r) => r.destroy(),
    (r) => r.writeHead(429, { 'retry-after': 0 }).end(),
    (r) => r.writeHead(500, { 'retry-after': 0 }).end(),
  ];
  tenant.tamper = (_, __, response) => faults.shift()?.(response);
  expect(await compare()).toMatchObject({ status: 200, body: { open: 1 } });
});

it('asks again for a page that does not come in time', async () => {
  const { tenant, compare } = await company(1);
  tenant.tamper = () => tenant.readings === 1 && new Promise(() => undefined);
  expect(await compare()).toMatchObject({ status: 200, body: { open: 1 } });
});

it('spares whom the second reading has, and whom a callback touched', async () => {
  const { tenant, receiver, reconcile, disabled } = await company(4);
  const [shifted] = tenant.accounts.splice(0, 3);
  tenant.tamper = async (page) => {
    await receiver.accept('UPDATE_USER', { id: `u${tenant.readings}` });
    if (tenant.readings === 2) page.total = page.accounts.push(shifted);
  };
  expect((await reconcile(['--apply'])).report.applied).toBe(1);
  expect(await disabled()).toEqual(['leaver']);
});

it.each([
  [9, 5, true],
  [9, 6, false],
  [69, 7, true],
  [69, 8, false],
])('of %d users and one more, disables %d without --force: %s', async (count, gone, isAllowed) => {
  const { tenant, reconcile, disabled } = await company(count);
  tenant.accounts.splice(0, gone - 1);
  const { status, stderr } = await reconcile(['--apply']);
  expect([status, (await disabled()).length]).toEqual(isAllowed ? [0, gone] : [1, 0]);
  if (isAllowed) return;
  expect(stderr).toMatch(/mapped to username.*ONEACCESS_APPLICATION_ID.*--force/);
  expect((await reconcile(['--apply', '--force'])).report.applied).toBe(gone);
});

it("runs the handler file's before-commit handlers, and tells of their refusal", async () => {
  const { reconcile, disabled } = await company(1);
  const ONEACCESS_HANDLERS = handlerFile(
    `export default [{ name: 'a', on: 'USER_DEACTIVATED', phase: 'before-commit', handle: (_, { reject }) => reject('400', 'Not now') }];`,
  );
  const { status, report } = await reconcile(['--apply'], { ONEACCESS_HANDLERS });
  expect([status, report.users.leftover[0].advice, await disabled()]).toEqual([
    1,
    expect.stringContaining('Not now'),
    [],
  ]);
});

it('names the fix for wrong credentials, shows no secret, and uses the proxy', async () => {
  const { receiver, reconcile } = await company(1);
  const wrong = await reconcile([], { ONEACCESS_CLIENT_ID: 'other' });
  expect(wrong.stderr).toMatch(/凭证错误.*ONEACCESS_CLIENT_SECRET/);
  expect(wrong.stderr + JSON.stringify(await receiver.api('/reconciliation'))).not.toContain(
    CLIENT.clientSecret.slice(0, 4),
  );
  expect((await reconcile([], { ONEACCESS_APPLICATION_ID: 'other' })).stderr).toContain(
    'ONEACCESS_APPLICATION_ID',
  );
  const HTTP_PROXY = await startMock((_, __, response) => response.writeHead(407).end());
  expect((await reconcile([], { HTTP_PROXY })).stderr).toContain('HTTP 407');
});

it('says how to set it up', async () => {
  const { api } = await startReceiver();
  expect((await api('/reconciliation')).status).toBe(404);
  expect(await api('/reconciliation', { method: 'POST' })).toMatchObject({
    status: 409,
    body: { message: expect.stringContaining('ONEACCESS_API_URL') },
  });
  await expect(startReceiver({ reconcileEvery: '1h' })).rejects.toThrow('ONEACCESS_CLIENT_SECRET');
});

it('compares by itself once the management API is set up, and only reports', async () => {
  const { tenant, receiver, disabled } = await company(20);
  const { databaseUrl } = receiver;
  await startReceiver({ apiUrl: tenant.options.apiUrl, ...CLIENT, databaseUrl });
  await eventually(async () => expect((await receiver.api('/reconciliation')).body.open).toBe(1));
  expect(await disabled()).toEqual([]);
});

it('runs by itself, on one replica at a time, and never with force', async () => {
  const { tenant, receiver, disabled } = await company(20);
  let [reading, most] = [0, 0];
  tenant.tamper = async () => {
    most = Math.max(most, (reading += 1));
    await new Promise((resolve) => setTimeout(resolve, 30));
    reading -= 1;
  };
  const options = {
    ...tenant.options,
    databaseUrl: receiver.databaseUrl,
    reconcileEvery: '10ms',
    reconcileMode: 'apply',
  } as const;
  await Promise.all([startReceiver(options), startReceiver(options)]);
  await eventually(async () =>
    expect((await receiver.api('/overview')).body.reconciliation.equalAt).not.toBeNull(),
  );
  tenant.accounts.splice(0, 10);
  await eventually(async () =>
    expect((await receiver.api('/reconciliation')).body.error).toContain('--force'),
  );
  expect([most, await disabled()]).toEqual([1, ['leaver']]);
});

it('names a proxy that it cannot speak to, and makes that a concern', async () => {
  const { receiver, reconcile } = await company(1);
  const { status, stderr } = await reconcile([], { ALL_PROXY: 'socks5://127.0.0.1:1' });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^OneAccess .*ALL_PROXY.*socks5/)]);
  expect((await receiver.api('/overview')).body.concerns).toMatchObject([
    { kind: 'reconciliation-failed' },
  ]);
});
