// sqlite3's downloaded binary needs glibc 2.38. On Debian 12 or Ubuntu 22.04 it installs without
// complaint and then fails to load, so this install step tries it, and compiles it if need be.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';

// Where node:sqlite can serve instead, it does nothing.
if (process.getBuiltinModule('node:sqlite')) process.exit(0);

let folder;
try {
  folder = dirname(createRequire(import.meta.url).resolve('sqlite3/package.json'));
} catch {
  // It is optional, and was left out or failed to install. PostgreSQL and the guards need none.
  process.exit(0);
}

function loads() {
  return spawnSync(process.execPath, ['-e', 'require(process.argv[1])', folder]).status === 0;
}

if (!loads()) {
  console.error('The sqlite3 binary does not load here. Compiling it, which takes a few minutes.');
  spawnSync('npm run rebuild', { cwd: folder, stdio: 'inherit', shell: true });
  // The install goes on regardless: PostgreSQL needs no sqlite3, and `serve` repeats this advice.
  if (!loads()) {
    console.error(
      'sqlite3 still does not load. Install python3, make and a C++ compiler, then run: npm explore sqlite3 -- npm run rebuild',
    );
  }
}
