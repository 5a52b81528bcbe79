import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../scripts/postgres-cluster.js';
import { selfSigned } from '../system/certificate.js';
import { scratchFolder } from './cleanup.js';
import { launch } from './service.js';
import { eventually } from './wait.js';

/** PgBouncer in transaction mode, in front of a database. Returns the URL that leads through it. */
export async function bouncerTo(database: string, { hasTls = false, poolSize = 20 } = {}) {
  const [url, folder, port, { cert, key }] = [
    new URL(database),
    scratchFolder(),
    await freePort(),
    selfSigned(),
  ];
  writeFileSync(join(folder, 'users'), `"${url.username}" "${url.password}"`);
  writeFileSync(join(folder, 'key'), readFileSync(key));
  writeFileSync(join(folder, 'cert'), readFileSync(cert));
  writeFileSync(
    join(folder, 'pgbouncer.ini'),
    `[databases]
* = host=127.0.0.1 port=${url.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
default_pool_size = ${poolSize}
client_tls_sslmode = ${hasTls ? 'require' : 'disable'}
client_tls_key_file = key
client_tls_cert_file = cert
`,
  );
  // It refuses to run as root.
  chmodSync(folder, 0o755);
  const user = process.getuid!() === 0 ? ['-u', 'postgres'] : [];
  const program = [existsSync('/usr/sbin/pgbouncer') ? '/usr/sbin/pgbouncer' : 'pgbouncer'];
  const { output } = launch([...user, 'pgbouncer.ini'], { program, cwd: folder });
  await eventually(() => expect(output.stderr).toContain('process up'));
  return Object.assign(url, { port, search: hasTls ? `sslrootcert=${cert}` : '' }).href;
}
