import { PUSH_USERS } from '../../../operations/actions/handler.actions.js';
import { counted, printable } from '../../../platform/common/text.js';
import { act } from '../perform.js';

export async function run(
  name: string,
  users: string[],
  flags: { json?: boolean },
): Promise<number> {
  const pushed = await act(PUSH_USERS, { name, users });
  const line = `Queued ${counted(pushed.count, 'user')} for the service to deliver to ${name}.`;
  console.log(flags.json ? JSON.stringify(pushed) : printable(line));
  return 0;
}
