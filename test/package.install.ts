import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './support/cleanup.js';
import { cli, startService } from './support/service.js';

const ENTRY_POINTS = {
  '': 'OneAccessModule',
  '/protocol': 'OneAccessSender',
  '/openendpoints': 'openEndpointsHash',
  '/url-signature': 'signUrl',
  '/ssofy': 'ssofySignature',
};

function run(cwd: string, program: string, ...args: string[]) {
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

function packed(folder: string) {
  const name = run('.', 'npm', 'pack', '--silent', '--pack-destination', folder)
    .trim()
    .split('\n')
    .at(-1)!;
  return join(folder, name);
}

it.each([
  ['npm pack', packed],
  ['a git URL', () => `git+file://${process.cwd()}`],
])(
  'installs from %s, runs its command, and imports with its types',
  async (_, source) => {
    const cwd = scratchFolder();
    writeFileSync(
      join(cwd, 'package.json'),
      JSON.stringify({ type: 'module', allowScripts: { sqlite3: true } }),
    );
    run(cwd, 'npm', 'install', source(cwd));

    const program = [join(cwd, 'node_modules/.bin/oneaccess-receiver')];
    expect((await cli(['init'], { cwd, program, env: {} })).status).toBe(0);
    const { env, origin } = await startService({}, { cwd, program, env: {} });
    const sent = await cli(['send', 'CREATE_USER', '{"username":"a"}'], { cwd, program, env });
    expect(sent.stdout).toMatch(/^200 success/);
    expect((await fetch(`${origin}/console`)).status).toBe(200);

    const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(Object.keys(exports)).toEqual([
      ...Object.keys(ENTRY_POINTS).map((path) => `.${path}`),
      './package.json',
    ]);
    const lines = Object.entries(ENTRY_POINTS).map(
      ([path, name]) => `import { ${name} } from 'oneaccess-receiver${path}';
        // @ts-expect-error It has a type, and is not any.
        ${name} satisfies number;
        console.log(typeof ${name});`,
    );
    writeFileSync(join(cwd, 'use.ts'), lines.join('\n'));
    const tsc = join(process.cwd(), 'node_modules/typescript/bin/tsc');
    run(
      cwd,
      process.execPath,
      tsc,
      '--strict',
      '--module',
      'nodenext',
      '--types',
      'node',
      'use.ts',
    );
    expect(run(cwd, process.execPath, 'use.js')).toBe('function\n'.repeat(5));
  },
  1_200_000,
);
