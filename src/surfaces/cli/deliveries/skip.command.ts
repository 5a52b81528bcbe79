import {
  DeliveryControl,
  MAX_REASON_LENGTH,
} from '../../../access/deliveries/control/delivery.control.js';
import { SetupError } from '../../../platform/common/errors.js';
import { counted } from '../../../platform/common/text.js';
import { withReceiver } from '../with-receiver.js';
import { assertOneTarget, eachDelivery } from './each-delivery.js';

interface Flags {
  handler?: string;
  reason?: string;
  json?: boolean;
}

export function run(ids: string[], { handler, reason = '', json }: Flags): Promise<number> {
  assertOneTarget(ids, handler);
  if (Array.from(reason).length > MAX_REASON_LENGTH) {
    throw new SetupError(`--reason must be ${MAX_REASON_LENGTH} characters at most.`);
  }
  return withReceiver(async (receiver) => {
    const control = receiver.get(DeliveryControl);
    const { count, status } =
      handler === undefined
        ? await eachDelivery(ids, (id) => control.skip(id, reason))
        : { count: await control.skipFailed(handler, reason), status: 0 };
    console.log(
      json ? JSON.stringify({ count }) : `Skipped ${counted(count, 'delivery', 'deliveries')}.`,
    );
    return status;
  });
}
