import { type Operator, OperatorReader } from '../../../operations/operators/operator.reader.js';
import { printable } from '../../../platform/common/text.js';
import { readableTime } from '../../../platform/common/time.js';
import { Settings } from '../../../platform/config/settings.js';
import { withReceiver } from '../with-receiver.js';

export function run({ json }: { json?: boolean }): Promise<number> {
  return withReceiver(async (receiver) => {
    const [items, { timeZone }] = [
      await receiver.get(OperatorReader).list(),
      receiver.get(Settings),
    ];
    const lines = items.map((operator) => printable(lineOf(operator, timeZone)));
    const text =
      lines.join('\n') || 'There is no operator. To add one, run: operators add NAME --role ROLE';
    console.log(json ? JSON.stringify({ items }) : text);
    return 0;
  });
}

function lineOf({ name, role, userId, hasLeft, lastSeenAt }: Operator, timeZone?: string): string {
  const user = userId
    ? `, user ${userId}${hasLeft ? ', who has left, so the token does not work' : ''}`
    : '';
  const seen = lastSeenAt ? `Last seen at ${readableTime(lastSeenAt, timeZone)}` : 'Never seen';
  return `${name}: ${role}${user}. ${seen}.`;
}
