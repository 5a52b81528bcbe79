import { existsSync } from 'node:fs';
import { type Algorithm, algorithmNamed, isEncryptionKey } from '../../protocol/ciphers.js';
import { ago, fromWallClock, isTimeZone } from '../common/time.js';
import type { Parser } from './settings.reader.js';
import bytes from 'bytes';
import ms, { type StringValue } from 'ms';

// No message here quotes the value: a secret pasted on the wrong line would reach the log.

export function text(value: string): string {
  return value;
}

export function isOff(value: string): boolean {
  return value.toLowerCase() === 'off';
}

export function listOf<T>(parse: Parser<T>): Parser<T[]> {
  return (value) =>
    value
      .split(/[,，]/)
      .map((item) => item.trim())
      .filter(Boolean)
      .map(parse);
}

export function oneOf<const T extends string>(...choices: T[]): Parser<T> {
  return (value) =>
    choices.find((choice) => choice === value.toLowerCase()) ??
    fail(`must be one of ${choices.join(', ')}.`);
}

/** In milliseconds. A bare number is refused, because its unit would be a guess. */
export function duration(value: string): number {
  if (value === '0') return 0;
  const length = /^\d.*[a-z]$/i.test(value) ? ms(value as StringValue) : undefined;
  if (length === undefined) fail('must be a time with its unit, such as 30s, 5m, 2h or 30d.');
  return length <= ms('100y') ? length : fail('must be 100 years at most.');
}

/** How often something is done, where 0 is never. */
export function interval(value: string): number {
  return isOff(value) ? 0 : duration(value);
}

/**
 * A point in time, as `toISOString()` writes it. Without a zone of its own it is in the given one,
 * and a length of time, such as `30d`, means that long ago.
 */
export function time(value: string, timeZone?: string): string {
  if (/^\d+ ?[a-z]+$/i.test(value)) return ago(duration(value));
  // In a URL's query, the plus sign of a zone arrives as a space.
  const [, day, clock = '00:00', zone] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[-+ ]\d\d:?\d\d)?)?$/i.exec(
      value,
    ) ?? [];
  const parsed = new Date(`${day ?? ''}T${clock}${zone?.replace(' ', '+').toUpperCase() ?? 'Z'}`);
  // JavaScript would take 30 February for a day in March.
  const isReal =
    day && !Number.isNaN(parsed.getTime()) && new Date(day).toISOString().startsWith(day);
  if (!isReal) fail('must be a time such as 2026-01-31, 2026-01-31T09:00+08:00 or 30d.');
  return (zone ? parsed : fromWallClock(parsed, timeZone)).toISOString();
}

export function timeZone(value: string): string {
  // Node would also take an abbreviation, and its CST is Chicago's.
  const isName = /\/|^UTC$/i.test(value) && isTimeZone(value);
  return isName ? value : fail('must be an IANA name, such as Asia/Shanghai.');
}

/** More than `count` within `window` milliseconds is too many. */
export interface Limit {
  count: number;
  window: number;
}

export type LeaverLimit = Limit | 'auto' | 'off';

export function leaverLimit(value: string): LeaverLimit {
  const word = value.toLowerCase();
  if (word === 'auto' || word === 'off') return word;
  const [, count, amount, unit] = /^([1-9]\d{0,8}) *\/ *([\d.]*) *([a-z]+)$/i.exec(value) ?? [];
  const window = unit ? duration(`${amount || 1}${unit}`) : 0;
  if (window === 0) fail('must be a number and a time, such as 50/1h, or auto, or off.');
  return { count: Number(count), window };
}

export function size(value: string): number {
  const count = /^\d+(\.\d+)? *[kmg]b$|^\d+ *b?$/i.test(value) ? bytes.parse(value) : null;
  if (!count) fail('must be a size above zero, such as 512kb or 1mb.');
  return count;
}

export function port(value: string): number {
  const isPort = /^\d+$/.test(value) && Number(value) <= 65535;
  return isPort ? Number(value) : fail('must be a number from 0 to 65535.');
}

export function token(value: string): string {
  if (/^bearer /i.test(value)) fail('must be the token alone. Remove "Bearer ".');
  return /^[ -~]+$/.test(value) ? value : fail('travels in a header, so it must be plain ASCII.');
}

export function apiToken(value: string): string {
  if (token(value).length >= 16) return value;
  return fail(
    'needs 16 characters or more. Leave it empty for off, or make one with: openssl rand -hex 16',
  );
}

/** `docker run --env-file` keeps the quotes that a shell, Compose or `.env` would remove. */
export function isQuoted(value: string): boolean {
  return /^(["']).*\1$/s.test(value);
}

export function encryptionKey(value: string): string {
  if (isEncryptionKey(value)) return value;
  if (isQuoted(value)) fail('has quotes around it, which count as part of the key. Remove them.');
  const length = Buffer.byteLength(value);
  return fail(`has ${length} bytes but needs 16, 24 or 32. Copy the whole key from OneAccess.`);
}

export function algorithm(value: string): Algorithm {
  return algorithmNamed(value) ?? fail('must be GCM, ECB or NULL, as chosen in OneAccess.');
}

export function routePath(value: string): string {
  if (!/^[\w.~/-]+$/.test(value)) fail('must list plain paths, such as /callback, with no host.');
  return `/${value.split('/').filter(Boolean).join('/')}`;
}

export function secretField(value: string): string {
  const name = value.toLowerCase();
  if (['id', 'username', 'code', 'name', 'disabled'].includes(name)) {
    fail(`cannot list ${name}: the directory does not work without it.`);
  }
  return name;
}

export function personField(value: string): string {
  const isUseless = /^(id|username)$|[,，]/.test(value);
  return isUseless
    ? fail('must name one attribute, such as employeeNo, and not id or username.')
    : value;
}

export function httpUrl(value: string): string {
  if (/[,，;\s]https?:\/\//i.test(value)) {
    fail(
      'takes one URL. To forward to several targets, give each a forward entry in the handler list.',
    );
  }
  const url = URL.parse(value);
  if (!url || !/^https?:$/.test(url.protocol)) fail('must be an http:// or https:// URL.');
  if (url.username || url.password) fail('must not hold a user name or password.');
  return url.href;
}

/** It may have been copied from the browser with a page's name, or be only the service's address. */
export function consoleUrl(value: string): string {
  const url = new URL(httpUrl(value));
  url.hash = '';
  if (url.pathname === '/') url.pathname = '/console';
  return url.href;
}

export function webhookSecret(value: string): string {
  const key = value.replace(/^whsec_/, '');
  const decoded = Buffer.from(key, 'base64');
  if (decoded.toString('base64') === key && decoded.length >= 16) return value;
  return fail('must be Base64 of 16 bytes or more. Make one with: openssl rand -base64 32');
}

export const sqliteDriver = oneOf('auto', 'sqlite3', 'builtin');

export type SqliteDriverName = ReturnType<typeof sqliteDriver>;

export type DatabaseLocation =
  { kind: 'sqlite'; path: string; driver?: SqliteDriverName } | { kind: 'postgres'; url: string };

export function databaseLocation(value: string): DatabaseLocation {
  if (/^postgres(ql)?:\/\//i.test(value)) {
    if (/^[^/]+\/\/([^/?]*@)?[^/?@]*,[^/?@]*([/?]|$)|[?&]host=[^&]*,/.test(value)) {
      fail(
        'lists several hosts, which this client cannot try in turn. Use one name that follows the primary.',
      );
    }
    if (!URL.canParse(value.replace('@/', '@localhost/'))) {
      fail('is not a valid URL. Percent-encode characters such as / # ? in the password.');
    }
    return { kind: 'postgres', url: value };
  }
  const path = /^sqlite:(?:\/\/)?(.+)$/i.exec(value)?.[1];
  if (!path) fail('must be sqlite:PATH or postgres://USER:PASSWORD@HOST/DATABASE.');
  if (/^:?memory:$/.test(path)) fail('must name a file: code 200 promises that an event is kept.');
  // The first release took parameters for part of the name, and its data must still be found.
  if (existsSync(path)) return { kind: 'sqlite', path };
  const bare = path.replace(/\?mode=rwc$/, '');
  if (/\?\w+=/.test(bare))
    fail('takes no parameters after a SQLite path. Remove ? and what follows.');
  return { kind: 'sqlite', path: bare };
}

function fail(problem: string): never {
  throw new Error(problem);
}
