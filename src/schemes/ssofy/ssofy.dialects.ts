import { SignatureError } from '../core/signature.error.js';
import type { Pair } from '../core/url.parser.js';
import { formatPhpNumber, sortPhpKeys } from './php-values.util.js';
import { readDocumentedQuery, readPhpQuery } from './query.parser.js';

export type SsofyDialect = 'documented' | 'php' | 'node';

/** Everything on which SSOfy's document and its two SDKs disagree. */
export interface Dialect {
  /** How the signer writes the path that it is given. */
  formatPath(path: string): string;
  formatNumber(value: number): string;
  sortKeys(keys: string[]): string[];
  /** The path that a server takes from a request. */
  readPath(path: string): string;
  readQuery(pairs: Pair[]): Record<string, unknown>;
}

const documented: Dialect = {
  formatPath: (path) => path,
  formatNumber: formatPhpNumber,
  sortKeys: sortPhpKeys,
  readPath: (path) => path,
  readQuery: readDocumentedQuery,
};

const php: Dialect = {
  ...documented,
  // Laravel drops the slash from a request; the PHP SDK's signer keeps one that it is given.
  readPath: (path) => path.replace(/(?<=.)\/$/, ''),
  readQuery: readPhpQuery,
};

const node: Dialect = {
  formatPath: (path) => new URL(`http://host${path}`).pathname,
  formatNumber: (value) => (value === 0 ? '' : String(value)),
  // An object lists its array indexes first, whatever the order they were added in.
  sortKeys: (keys) => Object.keys(Object.fromEntries(keys.toSorted().map((key) => [key, true]))),
  readPath(path) {
    // `formatPath` resolves these and Express does not, so they would reach the route unsigned.
    if (!/\\|\/(\.|%2e){1,2}(\/|$)/i.test(path)) return path;
    throw new SignatureError('UNSIGNED_INPUT', 'The path has a dot segment or a backslash.');
  },
  readQuery(pairs) {
    if (pairs.length === 0) return {};
    throw new SignatureError(
      'UNSIGNED_INPUT',
      'The "node" dialect does not sign the query. Send the values in the body.',
    );
  },
};

const DIALECTS = { documented, php, node };

export function resolveDialect(name: SsofyDialect = 'documented'): Dialect {
  if (Object.hasOwn(DIALECTS, name)) return DIALECTS[name];
  throw new TypeError(`"dialect" must be one of ${Object.keys(DIALECTS).join(', ')}.`);
}
