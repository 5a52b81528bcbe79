import { HandlerControl } from '../../../access/deliveries/control/handler.control.js';
import { withReceiver } from '../with-receiver.js';
import { describeHandler } from './handler-text.js';

export async function run(name: string, { json }: { json?: boolean }): Promise<number> {
  const handler = await withReceiver((receiver) => receiver.get(HandlerControl).pause(name));
  console.log(json ? JSON.stringify(handler) : describeHandler(handler));
  return 0;
}
