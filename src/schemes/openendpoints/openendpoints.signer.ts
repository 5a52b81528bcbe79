import { createHash } from 'node:crypto';
import { assertSecret } from '../core/secrets.util.js';
import { SignatureError } from '../core/signature.error.js';
import { parseQuery, valuesOf } from '../core/url.parser.js';
import {
  assertOptions,
  isEnvironment,
  type OpenEndpointsDefinition,
  type OpenEndpointsEnvironment,
} from './openendpoints.options.js';
import { hashedValues, joinParameters } from './parameters.util.js';

export interface OpenEndpointsHashInput {
  endpoint: string;
  /** The values of the include-in-hash list, in its order. */
  values: readonly string[];
  /** Default: `live`. */
  environment?: OpenEndpointsEnvironment;
  secret: string;
}

export interface OpenEndpointsLinkInput extends OpenEndpointsDefinition {
  /** An absolute URL. Its query is kept. */
  url: string;
  /** Added to the query. A list repeats the name, and a date is written in Unix seconds. */
  parameters?: Readonly<Record<string, string | number | Date | readonly string[]>>;
  /** Default: the URL's own, or `live`. */
  environment?: OpenEndpointsEnvironment;
  secret: string;
}

/** The value of the `hash` parameter. */
export function openEndpointsHash(input: OpenEndpointsHashInput): string {
  const { endpoint, values, environment, secret } = input;
  assertSecret(secret, 'secret');
  return createHash('sha256')
    .update([endpoint, ...values, toEnvironment(environment), secret].join(''))
    .digest('hex');
}

/** A link whose hashed parameters cannot be changed. */
export function openEndpointsLink(input: OpenEndpointsLinkInput): string {
  assertOptions({ ...input, includeInHash: input.includeInHash ?? [] });
  const link = new URL(input.url);
  const query = new URLSearchParams(parseQuery(link.search.slice(1)));
  for (const [name, values] of Object.entries(input.parameters ?? {})) {
    for (const value of [values].flat()) query.append(name, toText(value));
  }
  if (input.environment) query.set('environment', input.environment);

  const pairs = [...query];
  const values = hashedValues(joinParameters(pairs, input), input).map(([, value]) => value);
  const environment = toEnvironment(valuesOf(pairs, 'environment')[0]);
  query.set('hash', openEndpointsHash({ ...input, values, environment }));
  link.search = query.toString();
  return link.href;
}

export function toEnvironment(name = 'live'): OpenEndpointsEnvironment {
  if (isEnvironment(name)) return name;
  throw new SignatureError('UNKNOWN_ENVIRONMENT', 'The environment must be "live" or "preview".');
}

function toText(value: string | number | Date): string {
  return String(typeof value === 'object' ? Math.floor(value.getTime() / 1000) : value);
}
