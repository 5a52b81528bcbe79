// Gives sqlite3 a binary that loads here. The install goes on if that fails, since PostgreSQL, the
// builtin driver and the guards need none.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// To install from a git URL, npm builds the package in a temporary clone, whose dependencies it
// then throws away. It sets this variable there.
if (process.env._PACOTE_NO_PREPARE_) process.exit(0);

// In a clone, `npx oneaccess-receiver` runs this script too, though it installs nothing.
const isClone = existsSync('src');
if (isClone && process.env.npm_command === 'exec') process.exit(0);

let folder;
try {
  folder = dirname(createRequire(import.meta.url).resolve('sqlite3/package.json'));
} catch {
  // It is optional, and was left out or failed to install.
  process.exit(0);
}

function loads() {
  return spawnSync(process.execPath, ['-e', 'require(process.argv[1])', folder]).status === 0;
}

function runScript(name, announcement) {
  console.error(announcement);
  return spawnSync(`npm run ${name}`, { cwd: folder, stdio: 'inherit', shell: true }).status === 0;
}

// In a clone, allowScripts keeps npm from running sqlite3's own script, which it would do in
// silence, and in the temporary clone as well.
const hasBinary =
  existsSync(join(folder, 'build/Release/node_sqlite3.node')) ||
  (isClone &&
    runScript('install', 'Downloading sqlite3, or else compiling it, which takes a few minutes.'));

// Where node:sqlite can serve instead, nothing more is worth the wait. The receiver refuses it
// before SQLite 3.51.3.
const { sqlite = '0' } = process.versions;
const isSafe = sqlite.localeCompare('3.51.3', 'en', { numeric: true }) >= 0;
if (isSafe && process.getBuiltinModule('node:sqlite')) process.exit(0);

// The downloaded binary needs glibc 2.38, so on Debian 12 or Ubuntu 22.04 it fails to load.
if (hasBinary && !loads()) {
  runScript(
    'rebuild',
    'The sqlite3 binary does not load here. Compiling it, which takes a few minutes.',
  );
}
if (!loads()) {
  console.error(
    'sqlite3 does not load. Install python3, make and a C++ compiler, then run: npm explore sqlite3 -- npm run rebuild',
  );
}
