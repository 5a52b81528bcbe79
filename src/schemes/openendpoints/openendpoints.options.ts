import type { Request } from 'express';
import type { ReplayOptions } from '../core/replay-store.interface.js';
import { assertSecrets, type Secrets } from '../core/secrets.util.js';

export const ENVIRONMENTS = ['live', 'preview'] as const;

export type OpenEndpointsEnvironment = (typeof ENVIRONMENTS)[number];

/** What the link builder and the verifier must agree on. */
export interface OpenEndpointsDefinition {
  /** The name that is hashed. */
  endpoint: string;
  /** The parameters that are hashed, in order. Default: none. */
  includeInHash?: readonly string[];
  /** Values of absent parameters. */
  defaults?: Readonly<Record<string, string>>;
  /** Joins the values of a repeated parameter. Default: `||`. */
  separator?: string;
  /** The hashed parameter that holds the deadline, in Unix seconds. */
  expiresParameter?: string | false;
}

/** Gives the parameters to hash, in place of those that arrived. */
export type Transform<Rest extends unknown[] = []> = (
  parameters: Record<string, string>,
  ...rest: Rest
) => Record<string, unknown> | Promise<Record<string, unknown>>;

export interface OpenEndpointsOptions extends Partial<OpenEndpointsDefinition>, ReplayOptions {
  secrets: Secrets;
  /** The environments to accept. Default: both. */
  environments?: readonly OpenEndpointsEnvironment[];
  transform?: Transform<[request: Request]>;
}

export function isEnvironment(value: string): value is OpenEndpointsEnvironment {
  return ENVIRONMENTS.some((environment) => environment === value);
}

/** Checks the options that are present: a route gives only some. */
export function assertOptions(options: Partial<OpenEndpointsOptions>): void {
  const { environments, includeInHash, expiresParameter } = options;
  if ('secrets' in options) assertSecrets(options.secrets, 'secrets');
  if (environments && (environments.length === 0 || !environments.every(isEnvironment))) {
    throw new TypeError('"environments" must list "live", "preview" or both.');
  }
  // Values are hashed with nothing between them. Only at an end of the list does a fixed text, the
  // endpoint or the environment, keep a caller from sliding other digits into the deadline.
  const ends = includeInHash && [includeInHash[0], includeInHash.at(-1)];
  if (expiresParameter && ends && !ends.includes(expiresParameter)) {
    throw new TypeError(`List "${expiresParameter}" first or last in "includeInHash".`);
  }
}
