import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { forWholeFile, scratchFolder } from '../../support/cleanup.js';
import { ENV, launch } from '../../support/service.js';
import { eventually } from '../../support/wait.js';
import { warmCli } from '../../support/warm-cli.js';
import { openPage, prefixed, sees, signIn } from './chromium.js';

const EXAMPLE = 'examples/host-application';

/** The example as a project of its own on the built package, since only that has the console's files. */
function compileExample() {
  const folder = scratchFolder();
  const compilerOptions = {
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ESNext,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  for (const name of readdirSync(EXAMPLE)) {
    // The example listens on every address, and says on none which port it got.
    const source = readFileSync(join(EXAMPLE, name), 'utf8').replace(
      /app\.listen\(.*/,
      "app.listen(0, '127.0.0.1'); console.log(await app.getUrl());",
    );
    const { outputText } = ts.transpileModule(source, { compilerOptions });
    writeFileSync(join(folder, name.replace(/\.ts$/, '.js')), outputText);
  }
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/oneaccess-receiver'));
  for (const name of ['@nestjs', 'typeorm'])
    symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name));
  return folder;
}

let origin: string;
let DATABASE_URL: string;
forWholeFile(async () => {
  const cwd = compileExample();
  DATABASE_URL = `sqlite:${join(cwd, 'data/app.db')}`;
  const { ADMIN_TOKEN, API_TOKEN, ...env } = ENV;
  const { output } = launch(['main.js'], { cwd, env, program: [process.execPath] });
  const address = /http:\/\/127\.0\.0\.1:\d+/;
  await eventually(() => expect(output.stdout + output.stderr).toMatch(address));
  origin = address.exec(output.stdout)![0];
});

async function addOperator(name: string, role: string): Promise<string> {
  const args = ['operators', 'add', name, '--role', role, '--json'];
  return JSON.parse((await warmCli(args, { env: { DATABASE_URL } })).stdout).token;
}

it.each([
  ['vera', 'viewer'],
  ['otto', 'operator'],
])("the example host's console signs %s in, with the role %s", async (name, role) => {
  const token = await addOperator(name, role);
  const page = await openPage(`${origin}/app/console`);
  await signIn(page, token);
  await sees(page, 'Connect OneAccess');
  await sees(page, `${origin}/app/callback`);
  await sees(page, name);
  await page.getByRole('link', { name: 'Handlers' }).click();
  await sees(page, 'Accounts in wiki');
  const actions = page.getByRole('button', { name: 'Review now' });
  expect(await actions.count()).toBe(role === 'viewer' ? 0 : 1);
});

it('refuses a wrong token, and takes the right one, behind a proxy that adds a prefix', async () => {
  const token = await addOperator('pia', 'operator');
  const page = await openPage(`${await prefixed(origin)}/app/console/`);
  const refused = page.waitForResponse((response) => response.status() === 401);
  await signIn(page, 'wrong');
  await refused;
  await page.getByRole('alert').waitFor();
  expect(await page.getByRole('navigation').count()).toBe(0);
  await signIn(page, token);
  await sees(page, 'Connect OneAccess');
});
