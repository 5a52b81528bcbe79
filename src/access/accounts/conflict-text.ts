import { shellWord } from '../../platform/common/text.js';
import type { Conflict } from './situation.js';

/** Why nothing was touched, and what a person can do about it. */
export function conflictText(
  { cause, account, ownerId }: Conflict,
  handler: string,
  userId: string,
): string {
  const link = (id = 'ACCOUNT_ID'): string =>
    `oneaccess-receiver link ${[handler, userId, id].map(shellWord).join(' ')}`;
  const which = account ? `The account "${account.username}" (id ${account.id})` : 'A new account';
  const ifTheirs = `If it is this user's, run: ${link(account && String(account.id))}`;
  const texts = {
    unclearOwner: `${which} has this user's name, but may be someone else's. If it is, rename it, or close it if this user has left, and retry. ${ifTheirs}`,
    nameTaken: `${which} has this user's name, and belongs to the user ${String(ownerId)}. Rename either, or give the handler a setAside for leavers' accounts, and retry. ${ifTheirs}`,
    nameIgnored: "This user's new name is in ignore. Change the name or ignore, and retry.",
    unknownId: `No account has the id that was given to link. Run it again: ${link()}`,
  };
  return `Conflict, so nothing was changed. ${texts[cause]}`;
}
