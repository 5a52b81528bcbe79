import { shellWord } from '../../platform/common/text.js';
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

/** Why nothing was touched, and what a person can do about it. */
export function conflictText(
  { cause, account, ownerId = '', own }: Conflict,
  handler: string,
  userId: string,
): string {
  const link = (id = 'ACCOUNT_ID'): string =>
    `oneaccess-receiver link ${[handler, userId, id].map(shellWord).join(' ')}`;
  const named = (one: Account): string => `"${one.username}" (id ${one.id})`;
  const which = account ? `The account ${named(account)}` : 'A new account';
  const ifTheirs = `If it is this user's, run: ${link(account && String(account.id))}`;
  const texts = {
    unclearOwner: `${which} has this user's name, but may be someone else's. If it is, rename it, or close it if this user has left, and retry. ${ifTheirs}`,
    changed: `${which} has the id that was this user's, but not their username or email. If it is someone else's, link it to them, put it in ignore or close it, or link this user to their own account, and retry. ${ifTheirs}`,
    nameTaken: `${which} has this user's name, and belongs to the user ${ownerId}. Rename either, or give the handler a setAside for leavers' accounts, and retry. ${ifTheirs}`,
    swapped: `Usernames were swapped. ${which}, of the user ${ownerId}, and the account ${own ? named(own) : ''}, of the user ${userId}, are in each other's way. Give either any free name by hand, and retry.`,
    nameIgnored: "This user's new name is in ignore. Change the name or ignore, and retry.",
  };
  return `Conflict, so nothing was changed. ${texts[cause]}`;
}
