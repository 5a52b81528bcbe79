import type { ReplayOptions } from '../core/replay-store.interface.js';
import { assertSecrets, type Secrets } from '../core/secrets.util.js';

const NAME_SETS = {
  tilde: { privateKey: '~private', bodyHash: '~bodyhash', signature: '~sign', publicKey: '~key' },
  plain: { privateKey: 'private', bodyHash: 'bodyhash', signature: 'sign', publicKey: 'key' },
};
const ALGORITHMS = ['sha1', 'sha256', 'md5'] as const;

export type ParameterNames = typeof NAME_SETS.tilde;
export type Algorithm = (typeof ALGORITHMS)[number];

/** What the signer and the verifier must agree on. */
export interface UrlSignatureFormat {
  /** A set of parameter names, or single names that replace those of `tilde`, the default. */
  names?: keyof typeof NAME_SETS | Partial<ParameterNames>;
  /** Default: `sha1`. */
  algorithm?: Algorithm;
  /** Refuse a query that signs like a different one, as `a=1%26b%3D2` does like `a=1&b=2`. */
  refuseAmbiguous?: boolean;
}

type Found = Secrets | null | undefined;

export interface UrlSignatureOptions extends UrlSignatureFormat, ReplayOptions {
  /** The scheme, host and port that clients sign, then any path prefix that a proxy strips. */
  origin: string;
  /** The valid private keys, or a function that finds those of a public key. */
  privateKeys: Secrets | ((publicKey: string) => Found | Promise<Found>);
  /** The parameter that must hold a deadline, in Unix seconds. */
  expiresParameter?: string | false;
  /** Set by `UrlSignatureResponseInterceptor`. Default: `X-Stretchr-Response-Hash`. */
  responseHeader?: string;
}

export function resolveNames(names: UrlSignatureFormat['names'] = 'tilde'): ParameterNames {
  const resolved = typeof names === 'string' ? NAME_SETS[names] : { ...NAME_SETS.tilde, ...names };
  const all = Object.values({ ...resolved });
  if (all.length !== 4 || new Set(all.filter(Boolean)).size !== 4) {
    throw new TypeError(
      '"names" must be "tilde" or "plain", or give distinct names for privateKey, bodyHash, ' +
        'signature and publicKey.',
    );
  }
  return resolved;
}

export function resolveAlgorithm(algorithm: Algorithm = 'sha1'): Algorithm {
  if (ALGORITHMS.includes(algorithm)) return algorithm;
  throw new TypeError(`"algorithm" must be one of ${ALGORITHMS.join(', ')}.`);
}

/** Checks the options that are present: a route gives only some. */
export function assertOptions(options: Partial<UrlSignatureOptions>): void {
  resolveNames(options.names);
  resolveAlgorithm(options.algorithm);
  if ('privateKeys' in options && typeof options.privateKeys !== 'function') {
    assertSecrets(options.privateKeys, 'privateKeys');
  }
  if ('origin' in options && !/^https?:\/\/[^\s/?#@]+(\/[^\s?#]*)?$/i.test(options.origin ?? '')) {
    throw new TypeError('"origin" must be the address clients sign, like https://api.example.com.');
  }
}
