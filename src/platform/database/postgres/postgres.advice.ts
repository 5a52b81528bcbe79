import { codeOf, messageOf } from '../../common/errors.js';

export const NO_ANSWER = 'PostgreSQL did not answer in time';

const UNVERIFIED = `Unlike psql, this client verifies the server's certificate and name under sslmode=prefer, require and verify-ca too. Add sslrootcert=PATH for the authority that signed it, and use a host name that it lists. Or, for psql's weaker checks, add uselibpqcompat=true.`;

/** By a pattern in the error's code and message. The first that fits is given. */
const ADVICE: [RegExp, string][] = [
  [/^\S*(CERT|UNABLE_TO_VERIFY|UNABLE_TO_GET_ISSUER)/, UNVERIFIED],
  [
    /does not support SSL/,
    'This client never falls back to a plain connection. Turn TLS on in the server, or set sslmode=disable.',
  ],
  [
    /^28000 .*(no encryption|SSL off)/,
    'If the server wants TLS, add sslmode=verify-full. Otherwise let this host in by pg_hba.conf.',
  ],
  [
    /^ENOENT .*'system'/,
    "sslrootcert takes a path. For Node's own authorities, remove it and set sslmode=verify-full.",
  ],
  [/channel_binding/, 'That needs TLS, and a password that is checked by scram-sha-256.'],
  [/^28|password/, 'Its user name or password is not accepted.'],
  [/^3D000/, 'Create that database, with the encoding UTF8.'],
  [/^42501 .*for table/, 'Its user must own our tables. To export, SELECT on them is enough.'],
  [/^(42501|3F000)/, 'Its user must own our tables, or be allowed to create tables.'],
  [/^25006/, 'It must name the primary server.'],
  [
    /unsupported startup parameter/,
    'A pooler does not pass that on. Remove it, and run: ALTER ROLE NAME SET SETTING = VALUE',
  ],
  [/(statement|lock|read) timeout/, 'Raise or remove that limit, there or on its role.'],
  [
    /^E[A-Z_]+ .*(connect|getaddrinfo)|connection timeout|timeout expired/,
    'Its host and port must be those of a running server. For a slow one, raise connect_timeout.',
  ],
];

export function explainPostgres(error: unknown): string {
  const [, advice] =
    ADVICE.find(([fits]) => fits.test(`${codeOf(error) ?? ''} ${messageOf(error)}`)) ?? [];
  return `Cannot use the PostgreSQL database (${messageOf(error)}). Check DATABASE_URL. ${advice ?? ''}`.trim();
}
