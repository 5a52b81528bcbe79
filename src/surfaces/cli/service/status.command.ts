import { ChatRobot } from '../../../operations/concerns/alerts/chat.robot.js';
import type { Concern } from '../../../operations/concerns/concern.js';
import { ConcernReader } from '../../../operations/concerns/concern.reader.js';
import { messageOf, SetupError } from '../../../platform/common/errors.js';
import { inWords } from '../../../platform/common/messages/message.js';
import { printable } from '../../../platform/common/text.js';
import { readableTime } from '../../../platform/common/time.js';
import { Settings } from '../../../platform/config/settings.js';
import { withReceiver } from '../with-receiver.js';

export function run({ json, send }: { json?: boolean; send?: boolean }): Promise<number> {
  return withReceiver(async (receiver) => {
    const reader = receiver.get(ConcernReader);
    const concerns = await reader.list().catch((error: unknown) => {
      throw new SetupError(`Cannot read the database: ${messageOf(error)}`);
    });
    const settings = receiver.get(Settings);
    const lines: string[] = [];
    for (const concern of concerns) lines.push(...(await linesOf(concern, reader, settings)));
    if (lines.length === 0) lines.push('Nothing needs a person.');
    console.log(json ? JSON.stringify({ concerns }) : lines.map(printable).join('\n'));
    if (send) {
      const refusal = await receiver
        .get(ChatRobot)
        .post({ began: concerns, lasting: [], ended: [] });
      if (refusal)
        throw new SetupError(
          `The robot did not take the message (${refusal.code}). ${inWords(refusal.hint)}`,
        );
      console.error('The robot took the message.');
    }
    return concerns.length > 0 ? 2 : 0;
  });
}

async function linesOf(
  concern: Concern,
  reader: ConcernReader,
  { timeZone }: Settings,
): Promise<string[]> {
  const { kind, severity, message, advice, command, page } = concern;
  const since = concern.since && timeZone ? readableTime(concern.since, timeZone) : concern.since;
  const otherWay = await reader.otherWay(concern);
  const consoleAddress = await reader.consoleAddress();
  const details = [
    message,
    advice,
    command && `Run: ${command}`,
    otherWay && inWords(otherWay),
    page && consoleAddress && `See: ${consoleAddress}#${page}`,
  ];
  return [
    `${severity}: ${kind}${since ? `, since ${since}` : ''}`,
    ...details.flatMap((detail) => (detail ? `  ${detail}` : [])),
  ];
}
