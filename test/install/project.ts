import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startCluster } from '../../scripts/postgres-cluster.js';
import { afterTest, scratchFolder } from '../support/cleanup.js';
import { sql } from '../support/database.js';
import { cli, startService } from '../support/service.js';
import { eventually } from '../support/wait.js';

// Nothing is compiled in these projects, so they need a Node that has node:sqlite.

export function run(cwd: string, program: string, ...args: string[]) {
  // Under `npm run` these would point the inner npm at this checkout.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
    ),
  );
  try {
    return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
  } catch (error: any) {
    throw new Error(`${program} failed:\n${error.stdout}${error.stderr}`, { cause: error });
  }
}

/** A new project, as on a machine that can neither download sqlite3's binary nor compile it. */
export function install(type: string, ...packages: string[]) {
  const [cwd, make] = [scratchFolder(), join(scratchFolder(), 'make')];
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ type }));
  writeFileSync(make, '#!/bin/sh\nprintf x >>"$0.calls"; exit 1', { mode: 0o755 });
  const machine = ['npm_config_build_from_source=true', `MAKE=${make}`];
  run(
    cwd,
    'env',
    ...machine,
    'npm',
    'install',
    '--ignore-scripts',
    '--no-audit',
    '--prefer-offline',
    ...packages,
  );
  const compiles = existsSync(`${make}.calls`) ? readFileSync(`${make}.calls`).length : 0;
  return { cwd, compiles };
}

const installedIn = (cwd: string) => ({
  cwd,
  program: [join(cwd, 'node_modules/.bin/oneaccess-receiver')],
  env: {},
});

export async function expectToServeAndPassCheck(cwd: string) {
  const options = installedIn(cwd);
  expect((await cli(['init'], options)).status).toBe(0);
  const { env, origin, output } = await startService({ ONEACCESS_SQLITE_DRIVER: '' }, options);
  expect(output.stdout).toContain('builtin driver');
  expect((await cli(['check'], { ...options, env })).status).toBe(0);
  for (const path of ['console', 'docs/swagger-ui.css']) {
    expect((await fetch(`${origin}/${path}`)).status).toBe(200);
  }
}

/** Runs the installed copy of the PostgreSQL example, in a project that `init` has set up. */
export async function expectToKeepAccounts(cwd: string) {
  const example = join(cwd, 'node_modules/oneaccess-receiver/examples/postgres-users');
  const { url, remove } = await startCluster();
  afterTest(remove);
  await sql(url, readFileSync(join(example, 'schema.sql'), 'utf8'));
  copyFileSync(join(example, 'handlers.mjs'), join(cwd, 'handlers.mjs'));
  const settings = { ONEACCESS_HANDLERS: 'handlers.mjs', APP_DATABASE_URL: url };
  const { env } = await startService(settings, installedIn(cwd));
  const command = (...args: string[]) => cli(args, { ...installedIn(cwd), env });
  const expectRows = (rows: object[]) =>
    eventually(async () =>
      expect(await sql(url, 'SELECT username, active FROM users')).toEqual(rows),
    );

  const { stdout } = await command('send', 'CREATE_USER', '{"username":"li.wei"}');
  await expectRows([{ username: 'li.wei', active: true }]);
  await command('send', 'DELETE_USER', stdout.slice(stdout.indexOf('{')));
  await expectRows([{ username: 'li.wei', active: false }]);
  expect((await command('review', 'app')).status).toBe(0);
}
