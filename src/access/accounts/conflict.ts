import type { Message } from '../../platform/common/messages/message.js';
import { excerpt, shellWord } from '../../platform/common/text.js';
import type { Account } from '../handlers/accounts.interface.js';

/** An account that the receiver must leave to a person, and why. */
export interface Conflict {
  cause: 'unclearOwner' | 'changed' | 'nameTaken' | 'swapped' | 'nameIgnored';
  account?: Account;
  /** Whose account it is, if it has an owner. */
  ownerId?: string;
  /** Whether the owner's own delivery could still free the name. */
  mayPass?: boolean;
  /** In a swap, the user's own account. */
  own?: Account;
}

/** Beside its words, it has what a person needs to see of the account. */
export type ConflictMessage = Message & {
  username?: string;
  accountId?: string;
  isOpen?: boolean;
  ownerId?: string;
  /** Not of an account that has an owner, since their erasure would not reach it here. */
  email?: string | null;
};

/** Why nothing was touched, and what a person can do about it. */
export function conflictMessage(
  { cause, account, ownerId = '', own }: Conflict,
  handler: string,
  userId: string,
): ConflictMessage {
  if (cause === 'nameIgnored') return { code: 'conflictNameIgnored' };
  if (!account) return { code: 'conflictNameNoted', ownerId };
  const { username, email, active } = account;
  const accountId = String(account.id);
  const facts = {
    ...{ username, accountId, isOpen: active },
    link: `oneaccess-receiver link ${[handler, userId, accountId].map(shellWord).join(' ')}`,
  };
  if (cause === 'nameTaken') return { code: 'conflictNameTaken', ...facts, ownerId };
  if (cause === 'swapped') {
    const theirs = { userId, ownUsername: own?.username ?? '', ownAccountId: own?.id ?? '' };
    return { code: 'conflictSwapped', ...facts, ownerId, ...theirs };
  }
  const code = cause === 'changed' ? 'conflictChanged' : 'conflictUnclearOwner';
  return { code, ...facts, email: email && excerpt(email, 255) };
}
