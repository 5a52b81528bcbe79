import { join, resolve } from 'node:path';
import {
  Body,
  Controller,
  Get,
  Injectable,
  Post,
  Scope,
  ValidationPipe,
  VersioningType,
  type INestApplication,
} from '@nestjs/common';
import { IsString } from 'class-validator';
import { map } from 'rxjs';
import { DataSource } from 'typeorm';
import { AppModule as HostExample } from '../../../examples/host-application/app.module.js';
import { AppModule as OwnControllerExample } from '../../../examples/own-controller/app.module.js';
import { OneAccessModule, OneAccessProtocolModule, OnOneAccessEvent } from '../../../src/index.js';
import { afterTest, scratchFolder } from '../../support/cleanup.js';
import { clientOf, SECRETS } from '../../support/client.js';
import { scratchDatabase } from '../../support/database.js';
import { moduleOf, setVariables, startHost } from '../../support/host.js';
import { ENV, startService } from '../../support/service.js';
import { eventually } from '../../support/wait.js';

const JSON_TYPE = { 'content-type': 'application/json' };

class Note {
  @IsString() text!: string;
}

@Controller()
class OwnRoutes {
  @Post(['notes', 'oauth/callback'])
  add(@Body() note: Note) {
    return note.text;
  }

  @Get(['callback', 'api/v1/users'])
  own() {
    return 'own';
  }
}

function opinionated(app: INestApplication, exclude: string[] = []) {
  app.setGlobalPrefix('app', { exclude });
  app.useGlobalPipes(
    new ValidationPipe({ transform: true, whitelist: true, forbidNonWhitelisted: true }),
  );
  app.useGlobalInterceptors({
    intercept: (_, next) => next.handle().pipe(map((result) => ({ result }))),
  });
  app.useGlobalFilters({
    catch: (error: any, host) =>
      host
        .switchToHttp()
        .getResponse()
        .status(error.getStatus?.() ?? 500)
        .json({ problem: true }),
  });
}

const receiverModule = async (options = {}) =>
  OneAccessModule.forRoot({ ...SECRETS, databaseUrl: await scratchDatabase(), ...options });

describe('in a host with a body parser, a prefix, and a global pipe, wrapper and filter', () => {
  it.each([
    ['below the prefix', [], '/app'],
    ['excluded from the prefix', ['callback'], ''],
  ])('OneAccess gets correct replies %s', async (_, exclude, prefix) => {
    const origin = await startHost(moduleOf({ imports: [await receiverModule()] }), (app) =>
      opinionated(app, exclude),
    );
    const client = clientOf(origin + prefix);
    expect(
      await client.accept('CREATE_USER', { username: 'a', large: 'x'.repeat(300_000) }),
    ).toHaveLength(36);
    expect(await client.post('{', JSON_TYPE)).toEqual({
      code: '400',
      message: 'The body is not valid JSON',
    });
    expect(await client.post('{', { ...JSON_TYPE, authorization: 'Bearer x' })).toEqual({
      code: '401',
      message: 'Invalid request!',
    });
    const body = JSON.stringify(client.sender.envelope('CHECK_URL', 'x'));
    expect(
      (await client.post(body, { 'content-type': 'application/x-www-form-urlencoded' })).code,
    ).toBe('200');
  });

  it('its own routes answer as they do without the module', async () => {
    const answers = async (imports: any[]) => {
      const origin = await startHost(moduleOf({ imports, controllers: [OwnRoutes] }), opinionated);
      const posts = ['notes', 'oauth/callback'].flatMap((path) =>
        ['{"text":"hi"}', '{"text":1}', '{'].map((body) =>
          fetch(`${origin}/app/${path}`, { method: 'POST', headers: JSON_TYPE, body }),
        ),
      );
      const gets = [
        'callback',
        'api/v1/users',
        'api/v1/events',
        'health/live',
        'metrics',
        'console',
      ].map((path) => fetch(`${origin}/app/${path}`));
      return Promise.all(
        (await Promise.all([...posts, ...gets])).map(
          async (response) => `${response.status} ${await response.text()}`,
        ),
      );
    };
    const without = await answers([]);
    expect(without[0]).toBe('201 {"result":"hi"}');
    expect(await answers([await receiverModule()])).toEqual(without);
  });
});

it('takes its path from an asynchronous factory, stays unversioned, and serves the API when asked', async () => {
  const receiver = OneAccessModule.forRootAsync({
    api: true,
    useFactory: async () => ({
      ...SECRETS,
      callbackPath: '/hook',
      databaseUrl: await scratchDatabase(),
    }),
  });
  const origin = await startHost(moduleOf({ imports: [receiver] }), (app) => {
    app.enableVersioning({ type: VersioningType.URI, defaultVersion: '2' });
    app.useGlobalPipes(new ValidationPipe({ transform: true }));
  });
  const client = clientOf(origin);
  await client.senderWith({ url: `${origin}/hook` }).send('CREATE_USER', { username: 'a' });
  expect(await client.list('/users?disabled=false')).toMatchObject([{ username: 'a' }]);
});

it("answers in the protocol's form when the host's global guard refuses", async () => {
  const origin = await startHost(moduleOf({ imports: [await receiverModule()] }), (app) =>
    app.useGlobalGuards({ canActivate: () => false }),
  );
  expect(await clientOf(origin).send('CHECK_URL', 'x')).toEqual({
    code: '401',
    message: 'Invalid request!',
  });
});

it("names the option at fault, and never reads the host's DATABASE_URL", async () => {
  setVariables({ DATABASE_URL: 'mysql://theirs' });
  const start = startHost(
    moduleOf({
      imports: [OneAccessModule.forRoot({ token: 't', signatureKey: 'k', encryptionKey: 'short' })],
    }),
  );
  await expect(start).rejects.toThrow(
    /usable:\n {2}- encryptionKey \(ONEACCESS_ENCRYPTION_KEY\) has 5 bytes.*$/,
  );
});

it.each([undefined, ''])(
  'starts neither module with the signature key %j',
  async (signatureKey) => {
    const options = { token: 't', signatureKey };
    for (const ours of [
      OneAccessModule.forRoot(options),
      OneAccessProtocolModule.forRoot(options),
    ]) {
      await expect(startHost(moduleOf({ imports: [ours] }))).rejects.toThrow(
        'signatureKey (ONEACCESS_SIGNATURE_KEY) is required',
      );
    }
  },
);

describe('decorated providers', () => {
  it('are found in any module, once each, and keep their `this`', async () => {
    const seen: string[] = [];
    @Injectable()
    class Listener {
      private readonly label = 'seen';

      @OnOneAccessEvent('*', { name: 'listener' })
      hear(event: any) {
        seen.push(`${this.label} ${event.type}`);
      }
    }
    const feature = moduleOf({
      providers: [Listener, { provide: 'alias', useExisting: Listener }],
    });
    const origin = await startHost(
      moduleOf({ imports: [await receiverModule(), moduleOf({ imports: [feature] })] }),
    );
    await clientOf(origin).accept('DELETE_USER', { id: 'a' });
    await eventually(() => expect(seen).toEqual(['seen DELETE_USER']));
  });

  it.each([Scope.REQUEST, Scope.TRANSIENT])('fail at start in scope %d', async (scope) => {
    @Injectable({ scope })
    class Scoped {
      @OnOneAccessEvent('*', { name: 'scoped' })
      hear() {}
    }
    const start = startHost(moduleOf({ imports: [await receiverModule()], providers: [Scoped] }));
    await expect(start).rejects.toThrow(/Scoped has .* request-scoped or transient/);
  });
});

describe('examples', () => {
  it('host-application keeps its accounts in step', async () => {
    const file = join(scratchFolder(), 'app.db');
    setVariables({ ...ENV, APP_DATABASE_FILE: file });
    const client = clientOf(await startHost(HostExample));
    const own = await new DataSource({ type: 'sqlite', database: file }).initialize();
    afterTest(() => own.destroy());
    const accounts = () => own.query('SELECT * FROM accounts');
    const id = await client.accept('CREATE_USER', { username: 'li.wei' });
    expect(await client.send('CREATE_USER', { username: 'root' })).toEqual({
      code: '400',
      message: 'The username root is reserved',
    });
    expect(await accounts()).toEqual([{ id, login: 'li.wei' }]);
    expect(await (await fetch(`${client.origin}/colleagues`)).json()).toEqual(['li.wei']);
    await client.accept('DELETE_USER', { id });
    await eventually(async () => expect(await accounts()).toEqual([]));

    const organizationId = await client.accept('CREATE_ORGANIZATION', { code: 's', name: 'Sales' });
    const wiki = () =>
      own.query("SELECT department, active FROM wiki_accounts WHERE username = 'wu'");
    const wu = await client.accept('CREATE_USER', { username: 'wu', organizationId });
    await eventually(async () =>
      expect(await wiki()).toEqual([{ department: 'Sales', active: 1 }]),
    );
    await client.accept('DELETE_USER', { id: wu });
    await eventually(async () => expect(await wiki()).toMatchObject([{ active: 0 }]));
  });

  it('handler-file refuses and revokes in the built service', async () => {
    const service = await startService({
      ONEACCESS_HANDLERS: resolve('examples/handler-file/handlers.mjs'),
    });
    expect((await service.send('CREATE_USER', { username: 'a' })).message).toBe(
      'This application needs an email address',
    );
    await service.accept('CREATE_USER', { username: 'leaver', disabled: true });
    const id = await service.accept('CREATE_USER', { username: 'a', email: 'a@example.com' });
    await service.accept('UPDATE_USER', { id, disabled: true });
    await eventually(() =>
      expect(service.output.stdout).toContain(`"userId":"${id}","msg":"Access revoked"`),
    );
  });

  it.each([{}, { rawBody: true }, { bodyParser: false }])(
    'own-controller speaks the protocol with %j',
    async (options) => {
      setVariables(ENV);
      const origin = await startHost(OwnControllerExample, undefined, options);
      const send = (keys: object, type = 'CREATE_USER') =>
        clientOf(origin)
          .senderWith({ url: `${origin}/identity`, ...keys })
          .send(type, { username: '李伟' });
      expect(await send({})).toMatchObject({ code: '200', id: '李伟' });
      expect(await send({}, 'OTHER')).toEqual({ code: '400', message: 'Unsupported event type' });
      expect(await send({ token: 'x' })).toEqual({ code: '401', message: 'Invalid request!' });
      expect(await send({ signatureKey: 'x' })).toEqual({
        code: '401',
        message: 'Verify signature failed',
      });
      expect(await send({ algorithm: 'ECB' })).toEqual({
        code: '401',
        message: 'Decrypt data failed',
      });
    },
  );
});
