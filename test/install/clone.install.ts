import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { scratchFolder } from '../support/cleanup.js';
import { run } from './project.js';

it('builds nothing for npx in a clone, even where sqlite3 has no binary', () => {
  const folder = scratchFolder();
  const clone = join(folder, 'clone');
  const sqlite3 = join(clone, 'node_modules/sqlite3');
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  for (const path of [
    'package.json',
    'tsconfig.json',
    'tsconfig.build.json',
    'scripts',
    'src',
    'dist',
  ])
    cpSync(path, join(clone, path), { recursive: true });
  mkdirSync(sqlite3, { recursive: true });
  const scripts = { install: 'touch compiled', rebuild: 'touch compiled' };
  writeFileSync(join(sqlite3, 'package.json'), JSON.stringify({ scripts }));
  // A build begins by removing such files.
  const asset = join(clone, 'dist/src/surfaces/console/assets/in-use');
  writeFileSync(asset, '');

  const npx = ['--offline', '--cache', join(folder, 'cache'), 'oneaccess-receiver'];
  expect(run(clone, 'npx', ...npx, 'send', '--help')).toContain('Usage');
  expect([existsSync(asset), existsSync(join(sqlite3, 'compiled'))]).toEqual([true, false]);
});
