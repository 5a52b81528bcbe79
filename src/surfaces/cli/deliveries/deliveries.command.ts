import {
  type Delivery,
  DeliveryReader,
  type StatusFilter,
} from '../../../access/deliveries/control/delivery.reader.js';
import { HandlerReader } from '../../../access/deliveries/control/handler.reader.js';
import { counted } from '../../../platform/common/text.js';
import { readableTime } from '../../../platform/common/time.js';
import { Settings } from '../../../platform/config/settings.js';
import { pagesOf } from '../../../platform/database/page.js';
import { nameWithKey } from '../../../records/directory/names.js';
import { ListPrinter } from '../list-printer.js';
import { withReceiver } from '../with-receiver.js';

const PAGE = 250;

interface Flags {
  handler?: string;
  status?: StatusFilter;
  json?: boolean;
}

export function run({ handler, status, json }: Flags): Promise<number> {
  return withReceiver(async (receiver) => {
    // A mistyped name would look like an empty backlog.
    if (handler !== undefined) await receiver.get(HandlerReader).named(handler);
    const [reader, { timeZone }] = [receiver.get(DeliveryReader), receiver.get(Settings)];
    const printer = new ListPrinter('items', json);
    let count = 0;
    for await (const page of pagesOf((query) => reader.list({ handler, status, ...query }), PAGE)) {
      for (const delivery of page) printer.add(delivery, lineOf(delivery, timeZone));
      count += page.length;
    }
    printer.end({ count }, [`Found ${counted(count, 'delivery', 'deliveries')}.`]);
    return 0;
  });
}

function lineOf(delivery: Delivery, timeZone?: string): string {
  const { id, handler, attempts, lastError, event } = delivery;
  const record = event.record ?? event.previous;
  const subject = record ? ` ${nameWithKey(record)}` : ` ${event.subjectId ?? ''}`.trimEnd();
  const error = lastError
    ? ` ${counted(attempts, 'attempt')} failed. Last error: ${lastError}`
    : '';
  return `${id} ${handler}: ${event.type}${subject}, ${outlookOf(delivery, timeZone)}.${error}`;
}

function outlookOf(
  { status, registered, paused, nextAttemptAt }: Delivery,
  timeZone?: string,
): string {
  if (status !== 'pending') return status;
  if (!registered || paused)
    return `pending while the handler is ${registered ? 'paused' : 'missing'}`;
  return nextAttemptAt
    ? `due at ${readableTime(nextAttemptAt, timeZone)}`
    : 'waiting for an earlier delivery';
}
