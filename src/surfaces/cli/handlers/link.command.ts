import { AccountControl } from '../../../access/accounts/account.control.js';
import { printable } from '../../../platform/common/text.js';
import { withReceiver } from '../with-receiver.js';

export async function run(
  name: string,
  user: string,
  id: string,
  flags: { json?: boolean },
): Promise<number> {
  const link = await withReceiver((receiver) => receiver.get(AccountControl).link(name, user, id));
  const line = `Linked ${user} to the account ${id} of ${name}. Their delivery fails if there is no such account.`;
  console.log(flags.json ? JSON.stringify(link) : printable(line));
  return 0;
}
