import type { ClientConfig } from 'pg';
import { SetupError } from '../../common/errors.js';

const READ_BY_PG =
  `host port user password options application_name fallback_application_name client_encoding
   ssl sslmode sslcert sslkey sslrootcert sslnegotiation uselibpqcompat
   statement_timeout lock_timeout idle_in_transaction_session_timeout query_timeout`.split(/\s+/);

const READ_HERE = /^(channel_binding=(disable|prefer|require)|connect_timeout=\d+)$/;

export interface ConnectionOptions extends ClientConfig {
  enableChannelBinding: boolean;
  requireChannelBinding: boolean;
}

/**
 * pg parses the URL. What it would pass over in silence is refused, since that could open other
 * tables than were meant, or check less of the server.
 */
export function connectionOptionsOf(url: string): ConnectionOptions {
  const { searchParams } = new URL(url.replace('@/', '@localhost/'));
  const given = Object.fromEntries([...searchParams].filter(([, value]) => value));
  for (const [name, value] of Object.entries(given)) {
    if (READ_BY_PG.includes(name) || READ_HERE.test(`${name}=${value}`)) continue;
    throw new SetupError(
      `DATABASE_URL has a parameter ${name} that this client cannot honour. Correct or remove it. The database goes in the path, and a schema in options=-csearch_path=NAME.`,
    );
  }
  if (process.env.PGSSLROOTCERT && !given.sslrootcert) {
    throw new SetupError(
      'This client does not read PGSSLROOTCERT. Add sslrootcert=PATH to DATABASE_URL, or unset it.',
    );
  }
  const binding = given.channel_binding ?? process.env.PGCHANNELBINDING;
  return {
    connectionString: url,
    keepAlive: true,
    ...(given.connect_timeout && { connectionTimeoutMillis: Number(given.connect_timeout) * 1000 }),
    enableChannelBinding: binding === 'prefer' || binding === 'require',
    requireChannelBinding: binding === 'require',
  };
}
