import { SignatureError } from '../core/signature.error.js';
import { type Pair, parseQuery, splitUrl } from '../core/url.parser.js';
import type { ParameterNames } from './url-signature.options.js';

export interface ParsedUrl {
  /** Empty for a relative URL. */
  origin: string;
  path: string;
  query: string;
  pairs: Pair[];
}

/** Takes a URL apart, and refuses any part of it that the signature would not cover. */
export function parseUrl(url: string, names: ParameterNames, refuseAmbiguous = false): ParsedUrl {
  const { base, query } = splitUrl(url);
  const origin = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i.exec(base)?.[0] ?? '';
  const path = base.slice(origin.length);
  if (origin.includes('@')) throw malformed('The URL holds a user name or password. Remove it.');
  if (!path.startsWith('/')) throw malformed('The URL needs a path that starts with "/".');
  if (/%(?![\da-f]{2})/i.test(path)) throw malformed('The path has a bad percent escape.');
  if (query.includes(';')) throw malformed('The query has a raw ";". Write it as %3B.');

  const pairs = parseQuery(query);
  for (const [name, value] of pairs) {
    if (name === names.privateKey) throw malformed(`"${name}" must never travel in a URL.`);
    // Even inside another parameter, a body hash would let a signed body be taken away.
    if (`&${name}=${value}`.includes(`&${names.bodyHash}=`)) {
      throw malformed(`"${names.bodyHash}" must never travel in a URL.`);
    }
    if (refuseAmbiguous && (/[&=]/.test(name) || value.includes('&'))) {
      throw malformed('The query is ambiguous: a value holds "&", or a name holds "&" or "=".');
    }
  }
  return { origin, path, query, pairs };
}

/** The path as Go's `net/url` prints it. */
export function canonicalPath(path: string): string {
  if (/^[\w\-.~!$&'()*+,;=:@[\]/%]*$/.test(path)) return path;
  // In Latin-1 a character is a byte, so escapes that are not UTF-8 survive the round trip.
  return Buffer.from(path)
    .toString('latin1')
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    .replace(/[^\w\-.~$&+,/:;=@]/g, (byte) => `%${toHex(byte)}`);
}

export function stringToSign(method: string, { origin, path, pairs }: ParsedUrl): string {
  const base = origin.replace(/^[^:]*/, (scheme) => scheme.toLowerCase()) + canonicalPath(path);
  const query = pairs
    .toSorted((a, b) => compareBytes(a[0], b[0]) || compareBytes(a[1], b[1]))
    .map(([name, value]) => `${name}=${value}`)
    .join('&');
  return `${method.toUpperCase()}&${base}?${query}`;
}

function compareBytes(left: string, right: string): number {
  return Buffer.compare(Buffer.from(left), Buffer.from(right));
}

function toHex(byte: string): string {
  return Buffer.from(byte, 'latin1').toString('hex').toUpperCase();
}

function malformed(message: string): SignatureError {
  return new SignatureError('MALFORMED_INPUT', message);
}
