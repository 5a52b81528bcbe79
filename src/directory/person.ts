// What tells one human being from another, where a username cannot.
import type { JsonObject } from '../common/json.js';
import { excerpt } from '../common/text.js';

/** A user's record, or what an event says of one. */
interface Described {
  name?: string | null;
  attributes: JsonObject;
}

/** The value of ONEACCESS_PERSON_FIELD, as text. Null without the setting, or if the user lacks it. */
export function personOf(user: Described | null | undefined, field?: string): string | null {
  if (!user || !field) return null;
  const value = user.attributes[field] ?? (user as object as JsonObject)[field];
  const isUsable = typeof value === 'string' || typeof value === 'number';
  return (isUsable && excerpt(String(value).trim(), 255)) || null;
}

/** By that field if both have it, and otherwise by their names. Without either, nothing says so. */
export function areDifferentPeople(one: Described, other: Described, field?: string): boolean {
  const [person, otherPerson] = [personOf(one, field), personOf(other, field)];
  if (person && otherPerson) return person !== otherPerson;
  const [name, otherName] = [one.name?.trim(), other.name?.trim()];
  return Boolean(name && otherName) && name !== otherName;
}
