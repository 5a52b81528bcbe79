import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

// From nothing, or the output of a deleted source file would be packed.
rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
chmodSync('dist/src/main.js', 0o755);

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
