// What people call a record. The console loads this file too, so it imports only types.
import type { Organization, User } from './records.js';

export type Named = { id: string } & Partial<User & Pick<Organization, 'code'>>;

const EAST_ASIAN = /^[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}]/u;

export function nameOf(record: Named): string {
  return [ownNameOf(record), record.username].find(Boolean) ?? record.id;
}

/** The name, whether it came whole or in parts. */
export function ownNameOf({ name, firstName, lastName }: Named): string | undefined {
  const inParts = EAST_ASIAN.test(lastName ?? '')
    ? [lastName, firstName].join('')
    : [firstName, lastName].join(' ').trim();
  return [name ?? '', inParts].find(Boolean);
}

/** The username or code, unless it is already the name. */
export function keyOf(record: Named): string | undefined {
  const key = record.username ?? record.code;
  return key && key !== nameOf(record) ? key : undefined;
}

export function nameWithKey(record: Named): string {
  const key = keyOf(record);
  return key ? `${nameOf(record)} (${key})` : nameOf(record);
}
