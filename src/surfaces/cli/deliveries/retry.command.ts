import { HandlerReader } from '../../../access/deliveries/control/handler.reader.js';
import { RETRY_DELIVERY, RETRY_FAILED } from '../../../operations/actions/delivery.actions.js';
import { counted, printable } from '../../../platform/common/text.js';
import { withReceiver } from '../with-receiver.js';
import { actOnDeliveries } from './each-delivery.js';
import { whyStopped } from './handler-text.js';

export function run(
  ids: string[],
  { handler, json }: { handler?: string; json?: boolean },
): Promise<number> {
  return withReceiver(async (receiver) => {
    const actions = { one: RETRY_DELIVERY, all: RETRY_FAILED };
    const { count, status } = await actOnDeliveries(receiver, actions, ids, { handler });
    console.log(
      json
        ? JSON.stringify({ count })
        : `The service will retry ${counted(count, 'delivery', 'deliveries')}.`,
    );
    for (const other of await receiver.get(HandlerReader).list()) {
      const reason =
        other.failing > 0 && (handler ?? other.name) === other.name && whyStopped(other);
      if (reason) console.error(printable(`${other.name}: ${reason}`));
    }
    return status;
  });
}
