import { HandlerControl } from '../../../access/deliveries/control/handler.control.js';
import { counted, printable } from '../../../platform/common/text.js';
import { withReceiver } from '../with-receiver.js';

export async function run(
  name: string,
  users: string[],
  flags: { json?: boolean },
): Promise<number> {
  const pushed = await withReceiver((receiver) => receiver.get(HandlerControl).push(name, users));
  const line = `Queued ${counted(pushed.count, 'user')} for the service to deliver to ${name}.`;
  console.log(flags.json ? JSON.stringify(pushed) : printable(line));
  return 0;
}
