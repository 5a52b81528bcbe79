import { checkExpiry } from '../core/expiry.util.js';
import { matchSecret } from '../core/secrets.util.js';
import { SignatureError } from '../core/signature.error.js';
import { parseQuery, signatureIn, splitUrl, valuesOf } from '../core/url.parser.js';
import {
  assertOptions,
  ENVIRONMENTS,
  type OpenEndpointsDefinition,
  type OpenEndpointsEnvironment,
  type OpenEndpointsOptions,
  type Transform,
} from './openendpoints.options.js';
import { openEndpointsHash, toEnvironment } from './openendpoints.signer.js';
import { formPairs, hashedValues, joinParameters } from './parameters.util.js';

export interface VerifyOpenEndpointsInput
  extends OpenEndpointsDefinition, Pick<OpenEndpointsOptions, 'secrets' | 'environments'> {
  /** The link, or the path and query of the request. */
  url: string;
  /** The parsed fields of a urlencoded or multipart body. */
  form?: Record<string, unknown>;
  transform?: Transform;
}

export interface OpenEndpointsFacts {
  endpoint: string;
  environment: OpenEndpointsEnvironment;
  /** The hashed values by name: repeats joined, transformed, and with defaults filled in. */
  values: Record<string, string>;
  /** The hash, in lower case. */
  signature: string;
  expiresAt?: Date;
}

/** Resolves with what was signed, or rejects with a `SignatureError`. */
export async function verifyOpenEndpoints(
  input: VerifyOpenEndpointsInput,
): Promise<OpenEndpointsFacts> {
  const { endpoint, secrets, transform, expiresParameter } = input;
  const { includeInHash = [], environments = ENVIRONMENTS } = input;
  assertOptions({ secrets, environments, includeInHash, expiresParameter });

  const pairs = [
    ...parseQuery(splitUrl(input.url).query),
    ...formPairs(input.form ?? {}, [...includeInHash, 'environment']),
  ];
  const environment = toEnvironment(valuesOf(pairs, 'environment')[0]);
  if (!environments.includes(environment)) {
    throw new SignatureError(
      'ENVIRONMENT_NOT_ALLOWED',
      `The environment "${environment}" is not accepted here.`,
    );
  }

  const parameters = joinParameters(pairs, input);
  const hashed = hashedValues(transform ? await transform(parameters) : parameters, input);
  const values = hashed.map(([, value]) => value);
  const signature = signatureIn(pairs, 'hash').toLowerCase();
  matchSecret(secrets, signature, (secret) =>
    openEndpointsHash({ endpoint, values, environment, secret }),
  );

  const byName = Object.fromEntries(hashed);
  const expiresAt = expiresParameter
    ? checkExpiry(expiresParameter, valuesOf(Object.entries(byName), expiresParameter))
    : undefined;
  return { endpoint, environment, values: byName, signature, expiresAt };
}
