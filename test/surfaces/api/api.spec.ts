import { SECRETS } from '../../support/client.js';
import { startReceiver, type Receiver } from '../../support/receiver.js';
import { startService } from '../../support/service.js';
import { range } from '../../support/wait.js';

async function company() {
  const receiver = await startReceiver();
  for (const [id, name, parentId] of [
    ['hq', '总部'],
    ['rd', 'R&D 100%', 'hq'],
    ['lab', 'Lab', 'rd'],
    ['stray', 'Stray', 'unseen'],
    ['closed', 'Closed'],
  ]) {
    await receiver.accept('UPDATE_ORGANIZATION', { id, code: id!.toUpperCase(), name, parentId });
  }
  const users = [
    { id: 'a', username: 'li_wei', name: '李伟', organizationIds: ['rd', 'lab'] },
    { id: 'b', username: 'lixwei', name: 'Émile ΟΔΟΣ', organizationIds: ['lab'], disabled: true },
    { id: 'c', username: 'c', email: 'Chief!@example.com', organizationIds: ['hq', 'unseen'] },
    { id: 'd', username: 'd', organizationIds: ['closed'] },
    { id: 'e', username: 'e' },
    { id: 'left', username: 'left', name: '李', organizationIds: ['rd'] },
  ];
  for (const user of users) await receiver.accept('UPDATE_USER', user);
  await receiver.accept('DELETE_USER', { id: 'left' });
  await receiver.accept('DELETE_ORGANIZATION', { id: 'closed' });
  return receiver;
}

async function idsByQuery(receiver: Receiver, path: string, queries: object) {
  const found: Record<string, string> = {};
  for (const query of Object.keys(queries)) {
    found[query] = (await receiver.list(`${path}?${query}`, 1)).map(({ id }) => id).join(' ');
  }
  return found;
}

it('filters and pages users', async () => {
  const expected = {
    '': 'a b c d e',
    'username=li_wei': 'a',
    'username=LI_WEI': '',
    'username=left': '',
    'disabled=true': 'b',
    'disabled=False': 'a c d e',
    'organizationId=lab': 'a b',
    'organizationId=hq': 'c',
    'organizationId=hq&recursive=true': 'a b c',
    'organizationId=hq&recursive=true&q=chief': 'c',
    'organizationId=rd&recursive=1&disabled=false': 'a',
    'organizationId=unseen&recursive=true': 'c',
    'orphaned=true': 'd e',
    'orphaned=false': 'a b c',
    'q=李': 'a',
    'q=LI_': 'a',
    'q=éMILE': 'b',
    'q=οδοσ': 'b',
    'q=chief!@': 'c',
    'q=%25': '',
    "q=' OR 1=1--": '',
    'q=': 'a b c d e',
  };
  expect(await idsByQuery(await company(), '/users', expected)).toEqual(expected);
});

it('filters and pages organizations', async () => {
  const expected = {
    '': 'hq lab rd stray',
    'code=RD': 'rd',
    'parentId=hq': 'rd',
    'root=true': 'hq',
    'root=false': 'lab rd stray',
    'orphaned=true': 'stray',
    'q=总': 'hq',
    'q=%26d 100%25': 'rd',
    'q=Hq': 'hq',
  };
  expect(await idsByQuery(await company(), '/organizations', expected)).toEqual(expected);
});

it('gives a record in its documented shape, and 404 for a deleted or unknown one', async () => {
  const { api, user, organization } = await company();
  const common = {
    disabled: false,
    attributes: {},
    createdAt: expect.stringMatching(/Z$/),
    updatedAt: expect.stringMatching(/Z$/),
  };
  const unset = { firstName: null, middleName: null, lastName: null, email: null, mobile: null };
  expect(await user('a')).toEqual({
    ...common,
    ...unset,
    id: 'a',
    username: 'li_wei',
    name: '李伟',
    organizationId: 'rd',
    organizationIds: ['rd', 'lab'],
  });
  expect(await organization('rd')).toEqual({
    ...common,
    id: 'rd',
    code: 'RD',
    name: 'R&D 100%',
    parentId: 'hq',
  });
  for (const path of ['/users/left', '/users/nobody', '/users/%00', '/organizations/closed'])
    expect((await api(path)).status).toBe(404);
});

it('answers a bad parameter with a 400 that names it', async () => {
  const { api } = await startReceiver();
  const bad = {
    users: [
      'limit=0',
      'limit=1001',
      'limit=1.5',
      'limit=',
      'cursor=junk',
      'disabled=maybe',
      'q=%00',
      'username=a&username=b',
      'recursive=true',
      'usrname=a',
    ],
    organizations: ['root=2', `code=${'x'.repeat(256)}`],
    events: [
      'after=-1',
      'after=abc',
      'after=99999999999999999999',
      'order=up',
      'type=USER_DEACTIVATED',
      `cursor=${Buffer.from('string:a').toString('base64url')}`,
    ],
    deliveries: ['status=done', 'cursor=junk'],
    refusals: ['limit=x'],
  };
  for (const [path, queries] of Object.entries(bad)) {
    for (const query of queries) {
      expect(await api(`/${path}?${query}`)).toMatchObject({
        status: 400,
        body: { message: [expect.stringContaining(query.split('=')[0]!)] },
      });
    }
  }
});

describe('the feed', () => {
  it('gives a reader every event once, in order, while two replicas write', async () => {
    const first = await startReceiver();
    const replicas = [first, await startReceiver({ databaseUrl: first.databaseUrl })];
    const writers = Promise.all(
      range(10).map(async (writer) => {
        for (const n of range(30))
          await replicas[writer % 2]!.accept('CREATE_USER', { username: `${writer}-${n}` });
      }),
    );
    let isWriting = true;
    void writers.finally(() => (isWriting = false));
    const seen: any[] = [];
    for (let hasMore = true; hasMore;) {
      const wasWriting = isWriting;
      const { body } = await first.api(`/events?limit=7&after=${seen.at(-1)?.sequence ?? 0}`);
      seen.push(...body.items);
      hasMore = wasWriting || body.items.length > 0;
    }
    expect(seen).toHaveLength(300);
    expect(seen).toEqual(await first.list('/events', 50));
  });

  it('filters, browses backwards, and tells its position', async () => {
    const { list, api } = await company();
    const sequences = async (query: string) =>
      (await list(`/events?${query}`, 1)).map(({ sequence }) => sequence);
    expect(await sequences('type=DELETE_USER')).toEqual([12]);
    expect(await sequences('subjectId=left')).toEqual([11, 12]);
    expect(await sequences('username=left')).toEqual([11, 12]);
    expect(await sequences('order=desc&after=10')).toEqual([13, 12, 11]);
    expect((await api('/events/position')).body).toEqual({ sequence: 13 });
    expect((await api('/events?after=13')).body).toEqual({ items: [], nextCursor: null });
  });
});

it('lists refusals, newest first, with cause and hint', async () => {
  const receiver = await startReceiver();
  for (const n of range(105)) await receiver.send(`TYPE_${n}`, {});
  await receiver.senderWith({ algorithm: 'ECB' }).send('CREATE_USER', { username: 'a' });
  const refusals = await receiver.list('/refusals', 30);
  expect(refusals).toHaveLength(106);
  expect(refusals[0]).toMatchObject({
    type: 'CREATE_USER',
    code: '401',
    cause: 'Decrypt data failed',
    hint: expect.stringContaining('=ECB'),
  });
  expect(refusals[99].type).toBe('TYPE_6');
});

it('gives an overview', async () => {
  const receiver = await company();
  expect((await receiver.api('/overview')).body.lastUrlCheckAt).toBeNull();
  await receiver.send('CHECK_URL', 'x');
  expect((await receiver.api('/overview')).body).toEqual({
    concerns: [],
    alertFailure: null,
    users: 5,
    organizations: 4,
    pendingDeliveries: 0,
    failedDeliveries: 0,
    lastEventAt: (await receiver.list('/events')).at(-1).receivedAt,
    lastUrlCheckAt: expect.any(String),
    reconciliation: {
      configured: false,
      at: null,
      open: 0,
      equalAt: null,
      error: null,
      codedError: null,
      failedAt: null,
    },
    callbackPaths: ['/callback', '/gcm/callback'],
    protections: {
      signature: true,
      encryption: 'GCM',
      timestampToleranceSeconds: 300,
      rotating: false,
      warnings: [],
      codedWarnings: [],
    },
  });
});

describe('access', () => {
  const READ = [
    '/users',
    '/users/a',
    '/organizations',
    '/organizations/hq',
    '/events',
    '/events/position',
  ];
  const ADMIN = [
    '/deliveries',
    '/refusals',
    '/overview',
    'POST /deliveries/retry',
    'POST /deliveries/1/retry',
    'POST /deliveries/1/skip',
  ];
  const statuses = ({ api }: Receiver, routes: string[], token: string) =>
    Promise.all(
      routes.map(
        async (route) =>
          (
            await api(route.replace('POST ', ''), {
              method: route.startsWith('POST') ? 'POST' : 'GET',
              token,
            })
          ).status,
      ),
    );

  it("lets API_TOKEN read, ADMIN_TOKEN also operate, and OneAccess's token neither", async () => {
    const receiver = await company();
    const all = [...READ, ...ADMIN];
    expect(await statuses(receiver, all, SECRETS.apiToken)).toEqual([
      ...Array(6).fill(200),
      ...Array(6).fill(403),
    ]);
    expect(await statuses(receiver, all, SECRETS.adminToken)).toEqual([
      ...Array(10).fill(200),
      404,
      404,
    ]);
    for (const token of [SECRETS.token, ''])
      expect(await statuses(receiver, all, token)).toEqual(Array(12).fill(401));
  });

  it('challenges as RFC 6750 asks', async () => {
    const { origin } = await startReceiver();
    const challenge = async (headers = {}) =>
      (await fetch(`${origin}/api/v1/users`, { headers })).headers.get('www-authenticate');
    expect(await challenge()).toBe('Bearer realm="oneaccess-receiver"');
    expect(await challenge({ authorization: 'Bearer x' })).toBe(
      'Bearer realm="oneaccess-receiver", error="invalid_token"',
    );
  });

  it('is off with neither token set', async () => {
    const receiver = await startReceiver({ apiToken: '', adminToken: '' });
    expect(await statuses(receiver, [...READ, ...ADMIN], '')).toEqual(Array(12).fill(404));
    for (const path of ['/docs', '/metrics'])
      expect((await fetch(receiver.origin + path)).status).toBe(404);
  });
});

it('serves /docs with its own assets', async () => {
  // The build, since that is what copies the assets.
  const receiver = await startService();
  const page = await (await fetch(`${receiver.origin}/docs`)).text();
  const assets = [...page.matchAll(/(?:src|href)=["']([^"'#]+)/g)].map(
    ([, link]) => new URL(link!, `${receiver.origin}/docs`),
  );
  expect(assets.length).toBeGreaterThan(3);
  expect(new Set(assets.map(({ origin }) => origin))).toEqual(new Set([receiver.origin]));
  for (const asset of assets) expect((await fetch(asset, { method: 'HEAD' })).status).toBe(200);
});

it('describes itself at /docs-json', async () => {
  const receiver = await company();
  const { paths, components }: any = await (await fetch(`${receiver.origin}/docs-json`)).json();
  expect(Object.keys(paths)).toEqual(
    expect.arrayContaining(['/api/v1/users/{id}', '/api/v1/handlers/{name}/pause']),
  );
  expect(paths['/api/v1/users'].get.parameters.map(({ name }: any) => name)).toEqual(
    expect.arrayContaining(['limit', 'q', 'recursive']),
  );
  for (const [schema, path] of Object.entries({
    User: '/users',
    Organization: '/organizations',
    Event: '/events',
  })) {
    expect(Object.keys(components.schemas[schema].properties).sort()).toEqual(
      Object.keys((await receiver.list(path))[0]).sort(),
    );
  }
});
