import type { JsonObject } from '../../platform/common/json.js';
import type { Settings } from '../../platform/config/settings.js';

export type EmptyFields = Settings['emptyFields'];

/** `false`, `0` and `[]` are values. */
export function isEmpty(value: unknown): value is null | '' {
  return value === null || value === '';
}

/** An absent field stays. An empty one stays too, or is erased where the operator chose that. */
export function mergeValue<T>(stored: T, sent: T | null | undefined, empty: EmptyFields): T | null {
  if (isEmpty(sent)) return empty === 'clear' ? null : stored;
  return sent ?? stored;
}

/** For the fields that no setting erases. */
export function mergeRequired<T>(stored: T, sent: T | null | undefined): T {
  return mergeValue(stored, sent, 'keep') ?? stored;
}

export function mergeAttributes(
  stored: JsonObject,
  sent: JsonObject,
  empty: EmptyFields,
): JsonObject {
  // A Map, because assigning to an object would treat the name __proto__ as its prototype.
  const merged = new Map(Object.entries(stored));
  for (const [name, value] of Object.entries(sent)) {
    if (!isEmpty(value)) merged.set(name, value);
    else if (empty === 'clear') merged.delete(name);
  }
  return Object.fromEntries(merged);
}
