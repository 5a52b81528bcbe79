import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

// In a clone, `npx oneaccess-receiver` links the package, and npm 11 then runs `prepare`. A build
// would hold up the command, and take the console's files from a running service.
if (process.env.npm_command === 'exec' && existsSync('dist/src/main.js')) process.exit(0);

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const STATE = '.tsbuildinfo';

// The compiler redoes only what has changed, but never removes the output of a deleted source file.
for (const file of existsSync('dist') ? readdirSync('dist', { recursive: true }) : []) {
  const source = file.replace(/\.(js|d\.ts)$/, '.ts');
  if (file !== STATE && !existsSync(source))
    rmSync(`dist/${file}`, { recursive: true, force: true });
}
const incrementally = ['--incremental', '--tsBuildInfoFile', `dist/${STATE}`];
const { status } = spawnSync(
  process.execPath,
  [tsc, '-p', 'tsconfig.build.json', ...incrementally],
  { stdio: 'inherit' },
);
if (status !== 0) process.exit(1);
chmodSync('dist/src/main.js', 0o755);

// A CommonJS copy of the library, for tools such as Jest that cannot require() an ES module. Node
// itself can, and takes the one ES copy either way, by the condition module-sync.
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const { metafile } = await build({
  entryPoints: Object.values(exports).flatMap((entry) => entry.import ?? []),
  outdir: 'dist/cjs',
  bundle: true,
  format: 'esm',
  packages: 'external',
  platform: 'node',
  metafile: true,
  write: false,
});
await build({
  entryPoints: Object.keys(metafile.inputs),
  outbase: 'dist',
  outdir: 'dist/cjs',
  format: 'cjs',
  // A route finds its schemas by the name of its controller.
  keepNames: true,
  // The URL is only given to createRequire(), which takes a path as well.
  define: { 'import.meta.url': '__filename', 'import.meta.dirname': '__dirname' },
  platform: 'node',
});
for (const file of readdirSync('dist', { recursive: true })) {
  if (file.endsWith('.d.ts')) cpSync(`dist/${file}`, `dist/cjs/${file}`);
}
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');

// The compiler does not see this file, since it is loaded with createRequire().
const SCHEMAS = 'src/surfaces/api/openapi/schemas.json';
for (const copy of ['dist', 'dist/cjs']) cpSync(SCHEMAS, `${copy}/${SCHEMAS}`);

const ASSETS = 'src/surfaces/console/assets';
await build({
  entryPoints: [
    'src/surfaces/console/ui/main.tsx',
    'src/surfaces/console/ui/main.css',
    'src/surfaces/console/ui/icon.svg',
  ],
  outdir: `dist/${ASSETS}`,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox121', 'safari16.4'],
  loader: { '.svg': 'copy' },
  // The bundle holds copies of these, whose licences must travel with it.
  banner: {
    js: ['preact', '@tanstack/preact-query', '@tanstack/query-core']
      .map((name) => `/*! ${name}\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`)
      .join('\n'),
  },
});
cpSync(`dist/${ASSETS}`, `dist/cjs/${ASSETS}`, { recursive: true });

// Swagger UI travels as a copy, with its licences. As a dependency it would bring every user
// @scarf/scarf, whose install script reports to a third party.
for (const file of [
  'swagger-ui.css',
  'swagger-ui-bundle.js',
  'favicon-32x32.png',
  'swagger-ui-bundle.js.LICENSE.txt',
  'LICENSE',
  'NOTICE',
]) {
  cpSync(`node_modules/swagger-ui-dist/${file}`, `dist/src/surfaces/server/swagger-ui/${file}`);
}
