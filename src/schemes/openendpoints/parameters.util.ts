import { isContainer } from '../core/body.util.js';
import { SignatureError } from '../core/signature.error.js';
import type { Pair } from '../core/url.parser.js';
import type { OpenEndpointsDefinition } from './openendpoints.options.js';

/** The OpenEndpoints server takes these for itself before it hashes. */
const DISCARDED = new Set(['debug', 'verbose']);

/** One text for each name, repeats joined in arrival order. */
export function joinParameters(
  pairs: readonly Pair[],
  { separator = '||' }: OpenEndpointsDefinition,
): Record<string, string> {
  const joined = new Map<string, string>();
  for (const [name, value] of pairs) {
    if (DISCARDED.has(name)) continue;
    const earlier = joined.get(name);
    joined.set(name, earlier === undefined ? value : earlier + separator + value);
  }
  return Object.fromEntries(joined);
}

/** The include-in-hash list with its values, defaults filled in. */
export function hashedValues(
  parameters: Record<string, unknown>,
  { includeInHash = [], defaults = {} }: OpenEndpointsDefinition,
): Pair[] {
  return includeInHash.map((name) => {
    const value = own(parameters, name) ?? own(defaults, name);
    if (value === undefined) {
      throw new SignatureError('MISSING_PARAMETER', `The parameter "${name}" is missing.`);
    }
    // A transformation may pass on any part of a JSON body.
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') {
      throw notText(name);
    }
    return [name, String(value)];
  });
}

/** The text fields of a parsed form. Those in `required` must be nothing but text. */
export function formPairs(form: Record<string, unknown>, required: readonly string[]): Pair[] {
  return [...new Set([...required, ...Object.keys(form)])].flatMap((name) => {
    const values = fieldValues(form, name);
    if (values.every((value) => typeof value === 'string')) {
      return values.map((value): Pair => [name, value]);
    }
    if (required.includes(name)) throw notText(name);
    return [];
  });
}

/** What a parser left under `name`. Most of them turn `a[b]` and `a[]` into nested values. */
export function fieldValues(fields: unknown, name: string): unknown[] {
  const value = own(fields, name) ?? name.split(/[[\]]/).filter(Boolean).reduce(own, fields);
  return value === undefined ? [] : [value].flat();
}

function own(container: unknown, key: string): unknown {
  return isContainer(container) && Object.hasOwn(container, key) ? container[key] : undefined;
}

function notText(name: string): SignatureError {
  return new SignatureError('MALFORMED_INPUT', `The parameter "${name}" must be text, not nested.`);
}
