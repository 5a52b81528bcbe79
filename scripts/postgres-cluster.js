import { execFile, execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const DEBIAN = '/usr/lib/postgresql';

/**
 * A throwaway PostgreSQL server on loopback, with default durability.
 *
 * @param files More files for its data folder, such as `server.crt`, by name.
 * @param primary Another cluster, of which this one is to be a streaming standby.
 */
export async function startCluster(files = {}, primary = undefined) {
  // Debian keeps the server's programs off the PATH.
  const newest = existsSync(DEBIAN) && Math.max(...readdirSync(DEBIAN).map(Number));
  const bin = newest ? join(DEBIAN, String(newest), 'bin') : '';
  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const owner = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  const folder = mkdtempSync(join(tmpdir(), 'oneaccess-postgres-'));
  const own = (path) => owner && chownSync(path, owner.uid, owner.gid);
  const put = (name, content) => {
    writeFileSync(join(folder, name), content, { mode: 0o600 });
    own(join(folder, name));
  };
  const run = (program, ...flags) =>
    promisify(execFile)(join(bin, program), ['-D', 'data', ...flags], { cwd: folder, ...owner });

  const password = primary ? new URL(primary.url).password : randomBytes(12).toString('hex');
  const port = await freePort();
  own(folder);
  put('password', password);
  const fresh = '-U postgres --pwfile=password -A scram-sha-256 -E UTF8 --locale=C --no-sync';
  if (primary) await run('pg_basebackup', '-d', primary.url, '-R', '-c', 'fast', '--no-sync');
  else await run('initdb', ...fresh.split(' '));
  for (const [name, content] of Object.entries(files)) put(`data/${name}`, content);
  const settings = `-h 127.0.0.1 -p ${port} -k ${folder} -N 200`;
  const start = () => run('pg_ctl', 'start', '-w', '-l', 'log', '-o', settings);
  /** Without a checkpoint, as in a crash: the next start recovers from the write-ahead log. */
  const crash = () => run('pg_ctl', 'stop', '-w', '-m', 'immediate');
  const remove = () =>
    crash()
      .catch(() => undefined)
      .then(() => rmSync(folder, { recursive: true, force: true }));
  /** Hands over to a standby, as a planned switchover does, and comes back as that one's standby. */
  const switchOverTo = async (standby) => {
    await run('pg_ctl', 'stop', '-w', '-m', 'fast');
    await standby.promote();
    put('data/standby.signal', '');
    put('data/postgresql.auto.conf', `primary_conninfo = '${standby.url}'\n`);
    await start();
  };
  await start();
  return {
    url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
    start,
    crash,
    promote: () => run('pg_ctl', 'promote', '-w'),
    switchOverTo,
    remove,
  };
}

/** A loopback port that was free a moment ago. */
export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
