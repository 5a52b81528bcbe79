import { printable } from '../../common/text.js';
import { HandlerControl } from '../../deliveries/control/handler.control.js';
import { withReceiver } from '../with-receiver.js';

export async function run(
  name: string,
  users: string[],
  flags: { json?: boolean },
): Promise<number> {
  const pushed = await withReceiver((receiver) => receiver.get(HandlerControl).push(name, users));
  const line = `Users queued for ${name}: ${pushed.count}. The service delivers them.`;
  console.log(flags.json ? JSON.stringify(pushed) : printable(line));
  return 0;
}
