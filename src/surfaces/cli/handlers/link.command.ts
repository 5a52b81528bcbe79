import { LINK_ACCOUNT } from '../../../operations/actions/handler.actions.js';
import { printable } from '../../../platform/common/text.js';
import { act } from '../perform.js';

export async function run(
  name: string,
  user: string,
  id: string,
  flags: { json?: boolean },
): Promise<number> {
  const link = await act(LINK_ACCOUNT, { name, user, accountId: id });
  const line = `Linked ${user} to the account ${id} of ${name}. Their delivery fails if there is no such account.`;
  console.log(flags.json ? JSON.stringify(link) : printable(line));
  return 0;
}
