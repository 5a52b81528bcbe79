import { isContainer } from '../core/body.util.js';
import { SignatureError } from '../core/signature.error.js';
import { assertDepth } from './depth.util.js';
import type { Dialect } from './ssofy.dialects.js';

/** The leaves of `params`, depth first, with nothing between them. */
export function serializeValues(params: unknown, dialect: Dialect): string {
  if (!isContainer(params)) {
    throw new SignatureError('MALFORMED_INPUT', 'The parameters must be an object or an array.');
  }
  return serialize(params, dialect, 1);
}

function serialize(given: unknown, dialect: Dialect, depth: number): string {
  // A caller signs the object that it then hands to `JSON.stringify`, dates included.
  const value = hasToJson(given) ? given.toJSON() : given;
  if (value === null || value === undefined) return '';
  if (typeof value === 'boolean') return value ? '1' : '0';
  if (typeof value === 'string' && value.isWellFormed()) return value;
  if (typeof value === 'number' && Number.isFinite(value)) return dialect.formatNumber(value);
  if (!isContainer(value)) {
    throw new SignatureError(
      'MALFORMED_INPUT',
      'A value is not valid Unicode text, a finite number, a boolean, null, an array or an object.',
    );
  }

  assertDepth(depth);
  // The Node SDK and PHP put its value in different places, and merging it changes a prototype.
  if (Object.hasOwn(value, '__proto__')) {
    throw new SignatureError('MALFORMED_INPUT', 'The key "__proto__" is not allowed.');
  }
  const children: unknown[] = Array.isArray(value)
    ? value
    : dialect.sortKeys(Object.keys(value)).map((key) => value[key]);
  return children.map((child) => serialize(child, dialect, depth + 1)).join('');
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return isContainer(value) && typeof value.toJSON === 'function';
}
