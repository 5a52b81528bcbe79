import { HandlerReader } from '../../../access/deliveries/control/handler.reader.js';
import { withReceiver } from '../with-receiver.js';
import { describeHandler } from './handler-text.js';

export async function run({ json }: { json?: boolean }): Promise<number> {
  const items = await withReceiver((receiver) => receiver.get(HandlerReader).list());
  const text = items.map(describeHandler).join('\n') || 'There is no handler.';
  console.log(json ? JSON.stringify({ items }) : text);
  return 0;
}
