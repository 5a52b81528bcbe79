import { isObject, type JsonObject } from '../platform/common/json.js';
import { OneAccessError } from './oneaccess.error.js';

const MAX_DEPTH = 32;

// A string's closing quote is optional, so that an unclosed string is scanned only once.
const TOKEN = /"[^"\\]*(?:\\[^][^"\\]*)*"?|-?\d[\d.eE+-]*|[[\]{}]/g;

/**
 * `JSON.parse` for one object, with a nesting limit, and with numbers beyond 2^53 kept as text.
 * The parser's own messages quote the input, which may hold a password, so none is passed on.
 *
 * @param subject What the text is, for error messages.
 */
export function parseJsonObject(source: string, subject: string): JsonObject {
  const text = source.replace(/^\uFEFF/, '');
  const { hasHugeNumber } = scan(text, subject);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new OneAccessError('400', `${subject} is not valid JSON`);
  }
  if (!isObject(value)) throw new OneAccessError('400', `${subject} must be a JSON object`);
  if (hasHugeNumber) {
    value = JSON.parse(text.replace(TOKEN, (token) => (isHuge(token) ? `"${token}"` : token)));
  }
  return value as JsonObject;
}

function scan(text: string, subject: string): { hasHugeNumber: boolean } {
  let depth = 0;
  let hasHugeNumber = false;
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === '{' || token === '[') depth += 1;
    else if (token === '}' || token === ']') depth -= 1;
    else hasHugeNumber ||= isHuge(token);
    if (depth > MAX_DEPTH) {
      throw new OneAccessError('400', `${subject} is nested more than ${MAX_DEPTH} deep`);
    }
  }
  return { hasHugeNumber };
}

function isHuge(token: string): boolean {
  return !token.startsWith('"') && Math.abs(Number(token)) > Number.MAX_SAFE_INTEGER;
}
