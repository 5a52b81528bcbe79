import { DeliveryControl } from '../../../access/deliveries/control/delivery.control.js';
import { HandlerControl } from '../../../access/deliveries/control/handler.control.js';
import { counted, printable } from '../../../platform/common/text.js';
import { withReceiver } from '../with-receiver.js';
import { assertOneTarget, eachDelivery } from './each-delivery.js';
import { whyStopped } from './handler-text.js';

export function run(
  ids: string[],
  { handler, json }: { handler?: string; json?: boolean },
): Promise<number> {
  assertOneTarget(ids, handler);
  return withReceiver(async (receiver) => {
    const control = receiver.get(DeliveryControl);
    const { count, status } =
      handler === undefined
        ? await eachDelivery(ids, (id) => control.retry(id))
        : { count: await control.retryHandler(handler), status: 0 };
    console.log(
      json
        ? JSON.stringify({ count })
        : `The service will retry ${counted(count, 'delivery', 'deliveries')}.`,
    );
    for (const other of await receiver.get(HandlerControl).list()) {
      const reason =
        other.failing > 0 && (handler ?? other.name) === other.name && whyStopped(other);
      if (reason) console.error(printable(`${other.name}: ${reason}`));
    }
    return status;
  });
}
