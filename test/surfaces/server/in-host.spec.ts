import { type INestApplication, VersioningType } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { map } from 'rxjs';
import { isOneAccessRoute, OneAccessModule } from '../../../src/index.js';
import { afterTest } from '../../support/cleanup.js';
import { clientOf, SECRETS } from '../../support/client.js';
import { migratedDatabase } from '../../support/database.js';
import { moduleOf, startHost } from '../../support/host.js';
import { launch } from '../../support/service.js';
import { eventually } from '../../support/wait.js';

const headers = { authorization: `Bearer ${SECRETS.adminToken}` };

function opinionated(app: INestApplication) {
  app.enableVersioning({ type: VersioningType.URI, defaultVersion: '2' });
  app.useGlobalGuards({ canActivate: isOneAccessRoute });
  app.useGlobalPipes({ transform: (value) => (typeof value === 'string' ? '' : value) });
  app.useGlobalInterceptors({
    intercept: (_, next) => next.handle().pipe(map((result) => ({ result }))),
  });
  app.useGlobalFilters({
    catch: (_, host) => host.switchToHttp().getResponse().status(200).json({ problem: true }),
  });
}

async function start(
  extras: object,
  setUp?: (app: INestApplication) => unknown,
  others: any[] = [],
) {
  const databaseUrl = await migratedDatabase();
  const ours = OneAccessModule.forRootAsync({
    ...extras,
    useFactory: () => ({ ...SECRETS, databaseUrl }),
  });
  return startHost(moduleOf({ imports: [ours, ...others] }), setUp);
}

/** What the page at this address leads a browser to. */
async function addressesIn(url: string) {
  const page = await (await fetch(url)).text();
  expect(page).toMatch(/^<!doctype html>/);
  const [api, script] = [/name="api" content="(.+?)"/, /src="(.+?)"/].map(
    (pattern) => pattern.exec(page)![1]!,
  );
  expect([api, script].filter((address) => /^(\/|http)/.test(address!))).toEqual([]);
  return [api, script].map((address) => new URL(address!, url).pathname);
}

describe('in a host with versioning, and a global guard, pipe, wrapper and filter', () => {
  it.each([
    { page: '/console', api: '/api/v1/' },
    { page: '/api/console', api: '/api/v1/', prefix: 'api', apiPath: '/v1/' },
    {
      page: '/app/id/console',
      api: '/app/id/a/b/c/',
      prefix: 'app',
      router: 'id',
      apiPath: 'a/b/c',
    },
    { page: '/acme/console', api: '/acme/api/v1/', prefix: ':tenant' },
    { page: '/console', api: '/app/api/v1/', prefix: 'app', exclude: ['console', 'console/*all'] },
    {
      page: '/console',
      api: '/app/api/v1/',
      prefix: 'app',
      exclude: ['console'],
      assets: '/app/console',
    },
    { page: '/app/console', api: '/api/v1/', prefix: 'app', exclude: ['api/v1/*all'] },
  ])('the console finds its files and the API: %j', async (layout) => {
    const { page, api, prefix = '', exclude, apiPath, router, assets = page } = layout;
    const origin = await start(
      { console: true, apiPath },
      (app) => opinionated(app.setGlobalPrefix(prefix, { exclude })),
      router ? [RouterModule.register([{ path: router, module: OneAccessModule }])] : [],
    );
    for (const url of [origin + page, `${origin + page}/`])
      expect(await addressesIn(url)).toEqual([api, `${assets}/main.js`]);
    expect(await (await fetch(`${origin + assets}/other.js`)).text()).toContain('no such file');
    const overview = await fetch(`${origin + api}overview`, { headers });
    expect(await overview.json()).toMatchObject({ users: 0 });
  });

  it('monitoring and the API answer as in the service', async () => {
    const origin = await start({ api: true, monitoring: true }, (app) =>
      opinionated(app.setGlobalPrefix('app', { exclude: ['health/live'] })),
    );
    const client = clientOf(`${origin}/app`);
    await client.accept('CREATE_USER', { username: 'a' });
    for (const path of ['/health/live', '/app/health/ready'])
      expect(await (await fetch(origin + path)).json()).toEqual({ status: 'ok' });
    expect(await client.metrics()).toContain('callbacks_total{type="CREATE_USER",code="200"} 1');
    expect((await fetch(`${origin}/app/metrics`)).status).toBe(401);
    expect(await client.api('/handlers/none/pause', { method: 'POST' })).toMatchObject({
      status: 404,
      body: { codedMessage: { code: 'noSuchHandler' } },
    });
    const file = await fetch(`${origin}/app/api/v1/leavers/export?format=csv`, { headers });
    expect(file.headers.get('content-disposition')).toContain('attachment');
    expect(await file.text()).toContain('username');
  });
});

it.each([
  [{ api: true }, [200, 404, 404, 404]],
  [{ console: true }, [200, 200, 404, 404]],
  [{ monitoring: true }, [404, 404, 200, 200]],
])('with %j adds only those routes', async (extras, statuses) => {
  const origin = await start(extras);
  const paths = ['api/v1/users', 'console', 'metrics', 'health/ready'];
  const answers = await Promise.all(paths.map((path) => fetch(`${origin}/${path}`, { headers })));
  await Promise.all(answers.map((answer) => answer.text()));
  expect(answers.map(({ status }) => status)).toEqual(statuses);
});

it('is not ready from the moment that the host begins to close', async () => {
  let app!: INestApplication;
  let finish: (() => void) | undefined;
  class Slow {
    onModuleDestroy = () => finish ?? new Promise<void>((resolve) => (finish = resolve));
  }
  const origin = await start({ monitoring: true }, (made) => (app = made), [
    moduleOf({ providers: [Slow] }),
  ]);
  const closed = app.close();
  afterTest(() => (finish?.(), closed));
  await eventually(() => expect(finish).toBeDefined());
  expect((await fetch(`${origin}/health/ready`)).status).toBe(503);
});

it.each(['dist', 'dist/cjs'])("serves the console's files from %s", async (build) => {
  const options = { ...SECRETS, databaseUrl: await migratedDatabase(), console: true };
  const script = `import { createRequire } from 'node:module';
    import { NestFactory } from '@nestjs/core';
    import { map } from 'rxjs';
    const { OneAccessModule } = createRequire(import.meta.url)('./${build}/src/index.js');
    const app = await NestFactory.create(OneAccessModule.forRoot(${JSON.stringify(options)}), { logger: false });
    app.useGlobalInterceptors({ intercept: (_, next) => next.handle().pipe(map((result) => ({ result }))) });
    await app.listen(0, '127.0.0.1');
    console.log(await app.getUrl());`;
  const program = [process.execPath, '--input-type=module', '-e', script];
  const { output } = launch([], { program, cwd: '.' });
  await eventually(() => expect(output).toMatchObject({ stdout: expect.stringMatching(/\d\n/) }));
  const url = `${output.stdout.trim()}/console/main.js`;
  const asset = await fetch(url);
  expect(asset.headers.get('content-type')).toContain('text/javascript');
  expect(await asset.text()).toMatch(/^\/\*! preact/);
  const unchanged = { 'if-none-match': asset.headers.get('etag')!, 'cache-control': 'max-age=0' };
  expect((await fetch(url, { headers: unchanged })).status).toBe(304);
});
