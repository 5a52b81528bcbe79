import type { JsonObject, JsonValue } from '../common/json.js';

const PASSWORD_NAME = /(password|passwd|pwd|密[码碼]|口令)\s*$/i;

/**
 * `password` and the listed names are secret whatever they hold. Any other name for a password may
 * be a flag's, as `mustChangePassword` is, so there it depends on the value.
 *
 * @param names In lower case.
 */
export function isSecret(name: string, value: JsonValue, names: ReadonlySet<string>): boolean {
  return names.has(name.toLowerCase()) || (PASSWORD_NAME.test(name) && mayHoldPassword(value));
}

function mayHoldPassword(value: JsonValue): boolean {
  if (value === null) return false;
  if (typeof value === 'object') return Object.values(value).some(mayHoldPassword);
  // A mapping or a CSV file may give a flag as text.
  return !/^(true|false)$/i.test(String(value));
}

/** @param names In lower case. */
export function separateSecrets(
  message: JsonObject,
  names: ReadonlySet<string>,
): { open: JsonObject; redact: (text: string) => string } {
  const secrets: JsonValue[] = [];
  const strip = (value: JsonValue): JsonValue => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(strip);
    const kept: [string, JsonValue][] = [];
    for (const [name, inner] of Object.entries(value)) {
      if (isSecret(name, inner, names)) secrets.push(inner);
      else kept.push([name, strip(inner)]);
    }
    return Object.fromEntries(kept);
  };
  const redact = (text: string): string =>
    secrets
      .flatMap(spellings)
      .sort((left, right) => right.length - left.length)
      .reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  return { open: strip(message) as JsonObject, redact };
}

/** The ways in which an error message is likely to quote a value. */
function spellings(value: JsonValue): string[] {
  if (value === null || value === '' || typeof value === 'boolean') return [];
  if (typeof value === 'object') return Object.values(value).flatMap(spellings);
  const text = String(value);
  return [text, JSON.stringify(text).slice(1, -1), encodeURIComponent(text)];
}
