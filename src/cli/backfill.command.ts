import { printable } from '../common/text.js';
import { HandlerControl } from '../deliveries/handler.control.js';
import { withReceiver } from './with-receiver.js';

export async function run(name: string, { json }: { json?: boolean }): Promise<number> {
  const status = await withReceiver((receiver) => receiver.get(HandlerControl).backfill(name));
  const { done = 0, total = 0 } = status.backfill ?? {};
  const next = status.paused
    ? 'It is paused, so resume it.'
    : 'The service works through them, and its console shows the progress.';
  const line =
    total > 0
      ? `${name} has ${total - done} of ${total} records to get. ${next}`
      : `No record would be a create that ${name} is on.`;
  console.log(json ? JSON.stringify(status) : printable(line));
  return 0;
}
