import { SKIP_DELIVERY, SKIP_FAILED } from '../../../operations/actions/delivery.actions.js';
import { counted } from '../../../platform/common/text.js';
import { withReceiver } from '../with-receiver.js';
import { actOnDeliveries, type DeliveryTarget } from './each-delivery.js';

export function run(
  ids: string[],
  { json, ...target }: DeliveryTarget & { json?: boolean },
): Promise<number> {
  return withReceiver(async (receiver) => {
    const actions = { one: SKIP_DELIVERY, all: SKIP_FAILED };
    const { count, status } = await actOnDeliveries(receiver, actions, ids, target);
    console.log(
      json ? JSON.stringify({ count }) : `Skipped ${counted(count, 'delivery', 'deliveries')}.`,
    );
    return status;
  });
}
