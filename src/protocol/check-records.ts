// The names of the records that `check` makes, by which a receiver knows that they are no people.
import { randomText } from './random-text.js';

export function nameForCheck(): string {
  return `oneaccess-check-${randomText(6, '0123456789')}`;
}

export function isMadeByCheck(user: object | null): boolean {
  const { username = '' } = { ...user } as { username?: string };
  return /^oneaccess-check-\d{6}(-\w{4})?$/.test(username);
}
