import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

// From nothing, or the output of a deleted source file would be packed.
rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
chmodSync('dist/src/main.js', 0o755);

// A CommonJS copy of the library, for tools such as Jest that cannot require() an ES module. Node
// itself can, and takes the one ES copy either way, by the condition module-sync.
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const { metafile } = await build({
  entryPoints: Object.values(exports).flatMap((entry) => entry.import ?? []),
  outdir: 'dist/cjs',
  bundle: true,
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
  platform: 'node',
});
for (const file of readdirSync('dist', { recursive: true })) {
  if (file.endsWith('.d.ts')) cpSync(`dist/${file}`, `dist/cjs/${file}`);
}
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');

await build({
  entryPoints: ['src/console/ui/main.tsx', 'src/console/ui/main.css', 'src/console/ui/icon.svg'],
  outdir: 'dist/src/console/assets',
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox121', 'safari16.4'],
  loader: { '.svg': 'copy' },
  // The bundle holds a copy of Preact, whose licence must travel with it.
  banner: { js: `/*! Preact\n${readFileSync('node_modules/preact/LICENSE', 'utf8')}*/` },
});
