import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OneAccessModule } from '../../../src/index.js';
import { startSystem, withShortcuts } from '../../access/accounts/support.js';
import { scratchFolder } from '../../support/cleanup.js';
import { clientOf, SECRETS } from '../../support/client.js';
import { migratedDatabase, sql } from '../../support/database.js';
import { failed, handlerFile } from '../../support/deliveries.js';
import { moduleOf, startHost } from '../../support/host.js';
import { startReceiver } from '../../support/receiver.js';
import { cli } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { commandsOn } from './support.js';

function fileWith(content: string) {
  const path = join(scratchFolder(), 'file.csv');
  writeFileSync(path, content);
  return path;
}

/** Has something for each action to do: failed deliveries, a refusal, a mass removal, a handler that is gone. */
async function troubledReceiver() {
  const system = await startSystem('crm');
  const mail = { name: 'mail', on: 'UPDATE_USER', handle: () => Promise.reject(new Error('down')) };
  const receiver = withShortcuts(
    await startReceiver({
      handlersFile: system.file,
      handlers: [mail as any],
      retrySchedule: [0],
      leaverLimit: '1/1h',
    }),
  );
  for (const id of ['li', 'wu', 'xu']) await receiver.hire(id);
  const deliveries = await failed(receiver as any, 3);
  await eventually(() => expect(system.rows).toHaveLength(3));
  await receiver.remove('wu');
  await receiver.remove('xu');
  await eventually(() => expect(system.named('wu').active).toBe(false));
  await receiver.send('CREATE_USER', {});
  const [refusal] = await eventually(async () => {
    const refusals = await receiver.list('/refusals');
    expect(refusals).toHaveLength(1);
    return refusals;
  });
  await sql(
    receiver.databaseUrl,
    `INSERT INTO oneaccess_handlers (id, selection) VALUES ('old', '["*"]')`,
  );
  const commands = commandsOn(receiver, { ONEACCESS_HANDLERS: system.file });
  return { ...receiver, ...commands, system, deliveries, refusal };
}

type Step = { route?: string; body?: object; command?: string[]; entry: any };

function stepsFor({ deliveries: [first, second], refusal }): Step[] {
  const handler = (action: string, details = {}) => ({
    action: `handler.${action}`,
    handler: 'crm',
    details,
  });
  const delivery = (action: string, userId: string | null, details: object) => ({
    action: `delivery.${action}`,
    handler: 'mail',
    userId,
    details,
  });
  return [
    { route: '/handlers/crm/pause', command: ['pause', 'crm'], entry: handler('pause') },
    { route: '/handlers/crm/resume', command: ['resume', 'crm'], entry: handler('resume') },
    {
      route: '/handlers/crm/backfill?leavers=true&since=2020-01-01',
      command: ['backfill', 'crm', '--leavers', '--since', '2020-01-01'],
      entry: handler('backfill', { leavers: true, since: '2020-01-01T00:00:00.000Z' }),
    },
    {
      route: '/handlers/crm/push',
      body: { users: ['li'] },
      command: ['push', 'crm', 'li'],
      entry: { ...handler('push'), userId: 'li' },
    },
    {
      route: '/handlers/crm/link',
      body: { user: 'li', accountId: 1 },
      command: ['link', 'crm', 'li', '1'],
      entry: { ...handler('link', { accountId: '1' }), userId: 'li' },
    },
    {
      route: '/handlers/crm/review',
      body: { apply: true },
      command: ['review', 'crm', '--apply'],
      entry: handler('review', { apply: true, open: 0 }),
    },
    {
      route: '/handlers/old/retire',
      command: ['retire', 'old'],
      entry: { action: 'handler.retire', handler: 'old', details: { skipped: 0 } },
    },
    {
      route: `/deliveries/${second.id}/skip`,
      body: { reason: 'By hand' },
      command: ['skip', `${second.id}`, '--reason', 'By hand'],
      entry: delivery('skip', 'wu', { delivery: second.id, reason: 'By hand' }),
    },
    {
      route: '/deliveries/retry?handler=crm',
      command: ['retry', '--handler', 'crm'],
      entry: { action: 'delivery.retry', handler: 'crm', details: { count: 0 } },
    },
    {
      route: `/deliveries/${first.id}/retry`,
      command: ['retry', `${first.id}`],
      entry: delivery('retry', 'li', { delivery: first.id }),
    },
    {
      route: '/deliveries/skip?handler=mail',
      command: ['skip', '--handler', 'mail'],
      entry: delivery('skip', expect.stringMatching(/li|xu/), {}),
    },
    {
      route: '/mass-removal/release?closing=2',
      command: ['release', '--closing', '2'],
      entry: {
        action: 'mass-removal.release',
        outcome: 'refused',
        details: { error: 'closingDiffers' },
      },
    },
    {
      route: '/mass-removal/release?closing=1',
      command: ['release', '--closing', '1'],
      entry: { action: 'mass-removal.release', details: { held: 1, returned: 0, closing: 1 } },
    },
    {
      route: '/reconciliation',
      command: ['reconcile'],
      entry: { action: 'reconcile', outcome: 'refused', details: { error: 'apiNotSetUp' } },
    },
    {
      command: ['reconcile', '--file', fileWith('li\n'), '--apply'],
      entry: { action: 'reconcile', details: { apply: true, applied: 0, open: 0 } },
    },
    {
      route: '/users/wu/erase',
      command: ['erase', 'wu'],
      entry: { action: 'user.erase', userId: 'wu' },
    },
    {
      route: `/refusals/${refusal.id}/dismiss`,
      entry: { action: 'refusal.dismiss', details: { refusal: refusal.id } },
    },
    {
      command: ['import', 'users', fileWith('id,username\nhe,he\n')],
      entry: { action: 'import', details: { records: 'users', imported: 1 } },
    },
    {
      command: ['operators', 'add', 'bo', '--role', 'viewer', '--user', 'li'],
      entry: { action: 'operator.add', userId: 'li', details: { operator: 'bo', role: 'viewer' } },
    },
    {
      command: ['operators', 'remove', 'bo'],
      entry: { action: 'operator.remove', userId: 'li', details: { operator: 'bo' } },
    },
    { route: '/restore/done', command: ['restore', '--done'], entry: { action: 'restore.done' } },
  ];
}

/** The method and path of each route that Express has, in a host with the API on. */
async function hostWithRoutes() {
  const databaseUrl = await migratedDatabase();
  const root = moduleOf({
    imports: [OneAccessModule.forRoot({ ...SECRETS, databaseUrl, api: true })],
  });
  let express;
  const origin = await startHost(root, (app) => (express = app.getHttpAdapter().getInstance()));
  const routes = express.router.stack
    .filter(({ route }) => route?.path.startsWith('/api/v1/'))
    .map(({ route }) => ({
      method: Object.keys(route.methods)[0]!.toUpperCase(),
      path: route.path.slice('/api/v1'.length),
    }));
  return { ...clientOf(origin), ...commandsOn({ databaseUrl }), databaseUrl, routes };
}

it.each([
  ['api', 'dana'],
  ['command', 'alice'],
])('leaves an entry for every action by %s', async (via, actor) => {
  const receiver = await troubledReceiver();
  const token = await receiver.addOperator('dana', 'operator');
  for (const { route, body, command, entry } of stepsFor(receiver)) {
    if (!(via === 'api' ? route : command)) continue;
    const [before] = await receiver.list(`/trail?actor=${actor}`);
    if (via === 'api') await receiver.api(route!, { method: 'POST', body, token });
    else await receiver.run(...command!);
    await eventually(async () => {
      const [last] = await receiver.list(`/trail?actor=${actor}`);
      expect(last).toMatchObject({ actor, via, outcome: 'done', ...entry });
      expect(last.id).not.toBe(before?.id);
    });
  }
  expect(JSON.stringify([await receiver.list('/trail'), receiver.logs])).not.toContain(token);
});

it('has a step above for every action that is defined, and for every route that acts', async () => {
  const steps = stepsFor({ deliveries: [{ id: 1 }, { id: 2 }], refusal: { id: 3 } });
  const files = readdirSync('src/operations/actions').filter((name) =>
    name.endsWith('.actions.ts'),
  );
  const exported: any[] = [];
  for (const file of files)
    exported.push(...Object.values(await import(`../../../src/operations/actions/${file}`)));
  const defined = exported.filter(({ run }) => run).map(({ name }) => name);
  expect(new Set(steps.map(({ entry }) => entry.action))).toEqual(new Set(defined));

  const { routes } = await hostWithRoutes();
  const isTried = ({ path }) =>
    steps.some(({ route = '' }) =>
      new RegExp(`^${path.replace(/:\w+/, '\\w+')}(\\?|$)`).test(route),
    );
  expect(routes.filter((route) => route.method !== 'GET' && !isTried(route))).toEqual([]);
});

it('lets a viewer read all that ADMIN_TOKEN reads, and refuses them every other route', async () => {
  const { routes, origin, addOperator, list } = await hostWithRoutes();
  const token = await addOperator('vera', 'viewer');
  const statusOf = async ({ method, path }, bearer: string) => {
    const url = `${origin}/api/v1${path.replace(/:\w+/, '1')}`;
    const response = await fetch(url, { method, headers: { authorization: `Bearer ${bearer}` } });
    await response.arrayBuffer();
    return response.status;
  };
  expect(routes.filter(({ method }) => method !== 'GET').length).toBeGreaterThanOrEqual(15);
  for (const route of routes) {
    const expected = route.method === 'GET' ? await statusOf(route, SECRETS.adminToken) : 403;
    expect([route, await statusOf(route, token)]).toEqual([route, expected]);
  }
  expect(await list('/trail?actor=vera')).toEqual([]);
  expect(
    routes.filter(({ method, path }) => method !== 'GET' && path.startsWith('/trail')),
  ).toEqual([]);
});

it('keeps nothing that was typed in a refused action but what exists', async () => {
  const receiver = await startReceiver();
  const { run } = commandsOn(receiver);
  await run('pause', SECRETS.adminToken);
  await run('push', 'nobody', 'li.wei');
  await run('erase', 'li.wei');
  const refused = { outcome: 'refused', handler: null, userId: null };
  const entries = await receiver.list('/trail');
  expect(entries).toMatchObject([refused, refused, refused]);
  expect(entries.map(({ details }) => details)).toEqual([
    { error: 'noSuchUser' },
    { error: 'noSuchHandler' },
    { error: 'noSuchHandler' },
  ]);
});

it('validates the same by both ways, before anything is written', async () => {
  const receiver = await startReceiver();
  const { run } = commandsOn(receiver);
  const { body } = await receiver.api('/handlers/crm/review?force=true', { method: 'POST' });
  expect(body.message).toEqual(['force needs apply']);
  expect((await run('review', 'crm', '--force')).stderr).toBe('--force needs --apply.\n');
  expect((await run('release', '--closing', 'all')).stderr).toMatch(
    /^--closing must be a whole number/,
  );
  expect(await receiver.list('/trail')).toEqual([]);
});

it('leaves an action that a kill cuts off as unfinished', async () => {
  const ONEACCESS_HANDLERS = handlerFile(`
    const list = () => process.kill(process.pid, 'SIGKILL');
    export default [{ name: 'crm', accounts: { list, find() {}, put() {}, close() {} } }];`);
  const receiver = await startReceiver();
  await cli(['review', 'crm'], { env: { DATABASE_URL: receiver.databaseUrl, ONEACCESS_HANDLERS } });
  expect(await receiver.list('/trail')).toMatchObject([
    { action: 'handler.review', outcome: 'unfinished' },
  ]);
});

it('does nothing that it cannot write down', async () => {
  const handlers = [{ name: 'mail', on: '*' as const, handle: () => undefined }];
  const receiver = await startReceiver({ handlers });
  await sql(receiver.databaseUrl, 'ALTER TABLE oneaccess_trail RENAME TO elsewhere');
  expect((await receiver.api('/handlers/mail/pause', { method: 'POST' })).status).toBe(500);
  expect((await receiver.api('/handlers')).body.items).toMatchObject([{ paused: false }]);
});
