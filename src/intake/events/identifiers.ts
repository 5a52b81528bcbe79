import type { JsonObject } from '../../platform/common/json.js';
import { excerpt } from '../../platform/common/text.js';
import { digitsAsText } from './payload.decorators.js';

const NAMES = ['id', 'username', 'code'] as const;

export type Identifiers = Partial<Record<(typeof NAMES)[number], string>>;

/** Whom a message is about, as far as that can be told of one that may be invalid. */
export function identifiersIn(message: JsonObject): Identifiers {
  const found: Identifiers = {};
  for (const name of NAMES) {
    const value = digitsAsText(message[name]);
    if (typeof value === 'string' && value && value === excerpt(value, 255)) found[name] = value;
  }
  return found;
}
