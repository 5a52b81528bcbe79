import { existsSync } from 'node:fs';
import type { ClientConfig } from 'pg';
import { SetupError } from '../../common/errors.js';

const ANY = /^/;

/** The parameters that we take, each with the values that we can honour. */
const PARAMETERS = new Map<string, RegExp>(
  Object.entries({
    // pg reads these from the URL itself.
    ...Object.fromEntries(
      `host port user password options application_name fallback_application_name client_encoding
     ssl sslcert sslkey sslrootcert sslnegotiation uselibpqcompat
     statement_timeout lock_timeout idle_in_transaction_session_timeout query_timeout`
        .split(/\s+/)
        .map((name) => [name, ANY]),
    ),
    sslmode: /^(disable|allow|prefer|require|verify-ca|verify-full|no-verify)$/,
    // These we pass on as options.
    channel_binding: /^(disable|prefer|require)$/,
    connect_timeout: /^\d+$/,
    keepalives: /^[01]$/,
    keepalives_idle: /^\d+$/,
    // These ask for what is so anyway.
    gssencmode: /^(disable|prefer)$/,
    schema: /^public$/,
    sslcompression: /^0$/,
    sslsni: /^1$/,
    target_session_attrs: /^(any|read-write|primary)$/,
  }),
);

/** Earlier releases ignored both, so to follow them now would open a second, empty set of tables. */
const FIXES = new Map([
  ['dbname', 'Name the database in the path, as in postgres://HOST/DATABASE.'],
  ['schema', 'Choose a schema with options=-csearch_path=NAME.'],
]);

/** Where OpenSSL finds the system's authorities on Debian, Red Hat, and Alpine or macOS. */
const SYSTEM_ROOTS = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/cert.pem',
];

export interface ConnectionOptions extends ClientConfig {
  enableChannelBinding: boolean;
  requireChannelBinding: boolean;
}

/** What pg needs to read a URL as psql does. It would pass over what it does not know in silence. */
export function connectionOptionsOf(url: string): ConnectionOptions {
  const { pathname, searchParams } = new URL(url.replace('@/', '@localhost/'));
  for (const [name, value] of searchParams) {
    if (!value || PARAMETERS.get(name)?.test(value)) continue;
    if (name === 'dbname' && `/${encodeURI(value)}` === pathname) continue;
    const what = PARAMETERS.has(name) ? `that value of ${name}` : `the parameter ${name}`;
    throw new SetupError(
      `DATABASE_URL has ${what}, which this client cannot honour. ${FIXES.get(name) ?? 'Remove it.'}`,
    );
  }
  const given = Object.fromEntries([...searchParams].filter(([, value]) => value));
  const binding = given.channel_binding ?? process.env.PGCHANNELBINDING;
  // Of two parameters with one name, pg takes the last.
  const added = Object.entries(tlsFilesFor(given)).map(
    ([name, value]) => `&${name}=${encodeURI(value)}`,
  );
  return {
    connectionString: url + (added.length > 0 && !url.includes('?') ? '?' : '') + added.join(''),
    keepAlive: given.keepalives !== '0',
    keepAliveInitialDelayMillis: Number(given.keepalives_idle ?? 0) * 1000,
    ...(given.connect_timeout && { connectionTimeoutMillis: Number(given.connect_timeout) * 1000 }),
    enableChannelBinding: binding === 'prefer' || binding === 'require',
    requireChannelBinding: binding === 'require',
  };
}

/** The parameters that stand for `sslrootcert=system`, and for PGSSLROOTCERT and its like. */
function tlsFilesFor(given: Partial<Record<string, string>>): Record<string, string> {
  const files: Record<string, string> = {};
  for (const name of ['sslrootcert', 'sslcert', 'sslkey']) {
    const path = given[name] ?? process.env[`PG${name.toUpperCase()}`];
    if (path) files[name] = path;
  }
  const sslmode = given.sslmode ?? process.env.PGSSLMODE;
  if (files.sslrootcert === 'system') {
    if (sslmode && sslmode !== 'verify-full')
      throw new SetupError('sslrootcert=system needs sslmode=verify-full, as it does in psql.');
    const roots = process.env.SSL_CERT_FILE ?? SYSTEM_ROOTS.find((path) => existsSync(path));
    return { ...files, sslrootcert: roots ?? '', sslmode: 'verify-full' };
  }
  // To pg a file means TLS, but a variable alone must not turn that on.
  const hasTls = sslmode
    ? sslmode !== 'disable'
    : /^(true|1)$/.test(given.ssl ?? '') || given.sslrootcert || given.sslcert;
  const fromVariables = Object.entries(files).filter(([name]) => !given[name]);
  if (!hasTls || fromVariables.length === 0) return {};
  return { ...Object.fromEntries(fromVariables), ...(sslmode && { sslmode }) };
}
