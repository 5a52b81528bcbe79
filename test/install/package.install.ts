import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { launch } from '../support/service.js';
import { expectToKeepAccounts, expectToServeAndPassCheck, install, run } from './project.js';

const HOST_RESULT = 'li.wei,ready li.wei,MISSING_SIGNATURE';
const COMPILER = {
  strict: true,
  target: 'es2022',
  types: ['node'],
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

const packed = mkdtempSync(join(tmpdir(), 'oneaccess-pack-'));
let tarball: string;
beforeAll(() => {
  run('.', 'npm', 'pack', '--pack-destination', packed);
  tarball = join(packed, readdirSync(packed)[0]!);
});
afterAll(() => rmSync(packed, { recursive: true }));

function project(type: string, ...packages: string[]) {
  const { cwd } = install(type, ...packages);
  const write = (name: string, content: object | string) =>
    writeFileSync(join(cwd, name), typeof content === 'string' ? content : JSON.stringify(content));
  copyFileSync('test/install/host.ts.txt', join(cwd, 'host.ts'));
  const compile = (options: object, include = ['host.ts']) => {
    write('tsconfig.json', { compilerOptions: { ...COMPILER, ...options }, include });
    run(cwd, 'npx', 'tsc');
  };
  const node = (code: string) => run(cwd, process.execPath, '-e', code).trim();
  return { cwd, write, compile, node };
}

const nest = (major: number) =>
  ['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@${major}`);

it('passes publint and arethetypeswrong', () => {
  expect(run('.', 'npx', 'publint', '--strict', tarball)).toContain('All good');
  expect(run('.', 'npx', 'attw', tarball)).toContain('No problems found');
});

it('serves, passes check and keeps accounts from the tarball, with no install script', async () => {
  const { cwd } = install('module', tarball);
  expect(existsSync(join(cwd, 'node_modules/sqlite3/build'))).toBe(false);
  expect(existsSync(join(cwd, 'node_modules/@scarf'))).toBe(false);
  await expectToServeAndPassCheck(cwd);
  await expectToKeepAccounts(cwd);
});

it('works in a CommonJS Nest 11 host, under Node and under Jest 29', () => {
  const tools = ['typescript@5', 'jest@29', 'ts-jest@29', '@types/jest@29', '@types/node@22'];
  const { cwd, write, compile, node } = project(
    'commonjs',
    tarball,
    ...nest(11),
    '@nestjs/swagger@11',
    ...tools,
  );
  compile({ module: 'node16', noEmit: true });
  compile({ module: 'esnext', moduleResolution: 'bundler', noEmit: true, skipLibCheck: true });
  compile({ module: 'commonjs', outDir: 'out', skipLibCheck: true, types: ['node', 'jest'] });
  expect(node(`require('./out/host.js').run().then(console.log)`)).toBe(HOST_RESULT);

  write(
    'host.spec.ts',
    `import { run } from './host'; it('runs', async () => expect(await run()).toBe('${HOST_RESULT}'));`,
  );
  run(cwd, 'npx', 'jest', '--preset', 'ts-jest', '--testTimeout', '60000');

  // One copy under both systems, or instanceof would fail; and the host's Swagger describes our API.
  const probe = `import('oneaccess-receiver').then(async ({ OneAccessModule }) => {
    const loaded = Object.keys(require.cache).some((path) => path.includes('swagger'));
    const ours = OneAccessModule.forRoot({ token: 't', signatureKey: 'off', api: true });
    const app = await require('@nestjs/core').NestFactory.create(ours, { logger: false });
    const { paths } = require('@nestjs/swagger').SwaggerModule.createDocument(app, { info: {} });
    const isSame = OneAccessModule === require('oneaccess-receiver').OneAccessModule;
    console.log([loaded, isSame, '/callback' in paths, paths['/api/v1/users/{id}'].get.summary].join());
    await app.close();
  })`;
  expect(node(probe)).toBe('false,true,false,Get a user');
});

it("works in an ES-module Nest 12 host, as do the first release's programs", async () => {
  const { cwd, compile, node } = project(
    'module',
    tarball,
    ...nest(12),
    'typescript@6',
    '@types/node@22',
  );
  cpSync(resolve('test/fixtures/format-1/programs'), join(cwd, 'released'), { recursive: true });
  compile({ module: 'nodenext', rootDir: '.' }, ['host.ts', 'released']);
  expect(node(`import('./host.js').then(({ run }) => run()).then(console.log)`)).toBe(HOST_RESULT);

  const script = `const { NestFactory } = await import('@nestjs/core');
    const { AppModule } = await import('./released/own-controller/app.module.js');
    const { OneAccessSender } = await import('oneaccess-receiver/protocol');
    const { OneAccessModule } = await import('oneaccess-receiver');
    // The rest of that list is there to fail the type check, and would stop the start.
    const handlers = (await import('./released/handlers.js')).handlers.slice(0, 5);
    for (const [root, path] of [[AppModule, 'identity'], [OneAccessModule.forRoot({ handlers }), 'callback']]) {
      const app = await NestFactory.create(root, { logger: false });
      await app.listen(0, '127.0.0.1');
      const sender = new OneAccessSender({ url: await app.getUrl() + '/' + path, token: 't' });
      console.log((await sender.send('CHECK_URL', 'x')).code);
      await app.close();
    }`;
  const program = [process.execPath, '--input-type=module', '-e', script];
  const { exited } = launch([], {
    cwd,
    program,
    env: { ONEACCESS_TOKEN: 't', ONEACCESS_SIGNATURE_KEY: 'off' },
  });
  expect((await exited).stdout).toBe('200\n200\n');
});
