import { HandlerControl } from '../../../access/deliveries/control/handler.control.js';
import { counted, printable } from '../../../platform/common/text.js';
import { withReceiver } from '../with-receiver.js';

export async function run(name: string, { json }: { json?: boolean }): Promise<number> {
  const retirement = await withReceiver((receiver) => receiver.get(HandlerControl).retire(name));
  const line = `Retired ${name}, and skipped ${counted(retirement.skipped, 'delivery', 'deliveries')}.`;
  console.log(json ? JSON.stringify(retirement) : printable(line));
  return 0;
}
