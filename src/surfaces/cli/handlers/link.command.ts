import { LINK_ACCOUNT } from '../../../operations/actions/handler.actions.js';
import { printable } from '../../../platform/common/text.js';
import { act } from '../perform.js';

export async function run(
  name: string,
  user: string,
  id: string,
  { force, json }: { force?: boolean; json?: boolean },
): Promise<number> {
  const link = await act(LINK_ACCOUNT, { name, user, accountId: id, force });
  const line = link.isChecked
    ? `Linked ${user} to the account ${link.username ?? ''} (id ${id}) of ${name}.`
    : `This command could not ask ${name} about the account ${id}. The service checks it, and then links ${user} to it. If it refuses, the command deliveries says why.`;
  console.log(json ? JSON.stringify(link) : printable(line));
  return 0;
}
