import type { JsonObject, JsonValue } from '../common/json.js';
import type { Payload } from '../recording/incoming.interface.js';

/** @param names In lower case. */
export function separateSecrets(
  message: JsonObject,
  names: ReadonlySet<string>,
): Pick<Payload, 'open' | 'redact'> {
  const secrets: JsonValue[] = [];
  const strip = (value: JsonValue): JsonValue => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(strip);
    const kept: [string, JsonValue][] = [];
    for (const [name, inner] of Object.entries(value)) {
      if (names.has(name.toLowerCase())) secrets.push(inner);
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
