import { Body, Controller, Post, Scope, ValidationPipe } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import express from 'express';
import * as receiver from '../../../src/index.js';
import {
  signUrl,
  UrlSignature,
  UrlSignatureModule,
} from '../../../src/schemes/url-signature/index.js';
import { clientOf, SECRETS } from '../../support/client.js';
import { scratchDatabase } from '../../support/database.js';
import { moduleOf, startHost } from '../../support/host.js';
import { cli } from '../../support/service.js';

const { OneAccessModule, OnOneAccessEvent } = receiver;
const JSON_TYPE = { 'content-type': 'application/json' };
const LARGE = { username: 'a', large: 'x'.repeat(120_000) };

const ours = async (options = {}) =>
  OneAccessModule.forRoot({ ...SECRETS, databaseUrl: await scratchDatabase(), ...options });

@Controller()
class Echo {
  @Post('oauth/callback')
  echo(@Body() body: object) {
    return body;
  }
}

const echo = (origin: string) =>
  fetch(`${origin}/oauth/callback`, { method: 'POST', headers: JSON_TYPE, body: '{"a":1}' });

it('refuses a second instance', async () => {
  const imports = [await ours(), moduleOf({ imports: [await ours({ callbackPath: '/b' })] })];
  await expect(startHost(moduleOf({ imports }))).rejects.toThrow(
    'one process and one database for each OneAccess application',
  );
});

it.each([
  ['OneAccessModule', ''],
  ['OneAccessProtocolModule', ''],
  ['SsofyModule', '/ssofy'],
  ['OpenEndpointsModule', '/openendpoints'],
])('%s says at start that it needs Express', async (name, entry) => {
  // In a process of its own, since Jest cannot load Fastify on Node 20.
  const options = {
    token: 't',
    signatureKey: 'off',
    secrets: 's',
    databaseUrl: await scratchDatabase(),
  };
  const script = `import { NestFactory } from '@nestjs/core';
    import { FastifyAdapter } from '@nestjs/platform-fastify';
    import { ${name} as Ours } from 'oneaccess-receiver${entry}';
    const root = Ours.forRoot(${JSON.stringify(options)});
    await (await NestFactory.create(root, new FastifyAdapter(), { logger: false })).init();
    process.exit(0);`;
  const program = [process.execPath, '--input-type=module', '-e', script];
  expect((await cli([], { program, cwd: '.' })).stderr).toMatch(
    new RegExp(`${name} needs Express.*fastify`),
  );
});

it.each([
  [
    'converts',
    new ValidationPipe({ transformOptions: { enableImplicitConversion: true }, transform: true }),
  ],
  [
    'strips',
    new ValidationPipe({ whitelist: true, transform: true, validateCustomDecorators: true }),
  ],
  [
    'blanks',
    {
      transform: (value) =>
        typeof value === 'function' ? value : typeof value === 'string' ? '' : {},
    },
  ],
])('reads its requests past a global pipe that %s', async (_, pipe) => {
  const root = moduleOf({ imports: [await ours({ api: true })] });
  const client = clientOf(await startHost(root, (app) => app.useGlobalPipes(pipe)));
  const id = await client.accept('CREATE_USER', { username: 'a' });
  await client.accept('CREATE_USER', { username: 'b', disabled: true });
  expect(await client.list('/users?disabled=false')).toEqual([await client.user(id)]);
});

it.each(['class', 'name'])('refuses a request-scoped factory under a %s', async (token) => {
  class Scoped {
    @OnOneAccessEvent('*', { name: 'scoped' })
    hear() {}
  }
  const provide = token === 'class' ? Scoped : 'listener';
  const providers = [{ provide, useFactory: () => new Scoped(), scope: Scope.REQUEST }];
  await expect(startHost(moduleOf({ imports: [await ours()], providers }))).rejects.toThrow(
    'request-scoped or transient',
  );
});

it('takes a large event under RouterModule', async () => {
  const router = RouterModule.register([{ path: 'identity', module: OneAccessModule }]);
  const origin = await startHost(moduleOf({ imports: [await ours(), router] }));
  await clientOf(`${origin}/identity`).accept('CREATE_USER', LARGE);
});

it("takes a large event under a prefix with a parameter, and leaves the host's look-alike alone", async () => {
  const origin = await startHost(
    moduleOf({ imports: [await ours()], controllers: [Echo] }),
    (app) => app.setGlobalPrefix(':tenant', { exclude: ['oauth/callback'] }),
  );
  await clientOf(`${origin}/acme`).accept('CREATE_USER', LARGE);
  expect(await (await echo(origin)).json()).toEqual({ a: 1 });
});

it('blames the parser that dropped the bytes, where rawBody is set', async () => {
  @Controller()
  class Signed {
    @Post('items')
    @UrlSignature()
    add() {}
  }
  const options = {
    origin: 'https://api.example.com',
    privateKey: 'private',
    privateKeys: 'private',
  };
  const origin = await startHost(
    moduleOf({ imports: [UrlSignatureModule.forRoot(options)], controllers: [Signed] }),
    (app) => app.use(express.json()),
    { rawBody: true },
  );
  const request = { method: 'POST', body: '{}' };
  const url = signUrl({ ...options, ...request, url: `${options.origin}/items?a=1` });
  const answer = await fetch(url.replace(options.origin, origin), {
    ...request,
    headers: JSON_TYPE,
  });
  const { message }: any = await answer.json();
  expect(message).toContain("app.useBodyParser('json')");
  expect(message).not.toContain('rawBody: true');
});

it.each([
  ['forRoot', () => ours({ api: true, apiPath: '/v1/' })],
  [
    'forRootAsync',
    async () => {
      const options = { ...SECRETS, databaseUrl: await scratchDatabase(), apiPath: 'v1' };
      return OneAccessModule.forRootAsync({ api: true, useFactory: () => options });
    },
  ],
])('with %s serves the API at apiPath, past a guard that asks for our routes', async (_, make) => {
  const origin = await startHost(
    moduleOf({ imports: [await make()], controllers: [Echo] }),
    (app) => app.setGlobalPrefix('api').useGlobalGuards({ canActivate: receiver.isOneAccessRoute }),
  );
  await clientOf(`${origin}/api`).accept('CREATE_USER', { username: 'a' });
  const { api, list } = clientOf(origin);
  expect(await list('/users')).toHaveLength(1);
  expect((await api('/users', { token: 'wrong' })).status).toBe(401);
  expect((await api('/overview', { token: SECRETS.apiToken })).status).toBe(403);
  expect((await echo(`${origin}/api`)).status).toBe(403);
});
