import { messageOf, SetupError } from '../../../platform/common/errors.js';
import { printable } from '../../../platform/common/text.js';
import { OneAccessSender } from '../../../protocol/oneaccess.sender.js';
import { randomText } from '../../../protocol/random-text.js';
import { sendFile } from './send-file.js';
import { loadSenderOptions } from './sender-options.js';

interface Flags {
  file?: string;
  url?: string;
  json?: boolean;
}

export async function run(
  type: string | undefined,
  message: string | undefined,
  { file, url, json }: Flags,
): Promise<number> {
  const { options } = loadSenderOptions(url);
  const sender = new OneAccessSender(options);
  if (file !== undefined) {
    if (message !== undefined) throw new SetupError('Give a message or --file, not both.');
    return sendFile(sender, file, type, json);
  }
  const text = message ?? (type === 'CHECK_URL' ? randomText(16) : undefined);
  if (!type || text === undefined) {
    throw new SetupError(
      `Give an event and its message, such as: send CREATE_USER '{"username":"test"}'`,
    );
  }
  const reply = await sender.send(type, text).catch((error: unknown) => {
    const fix = 'Start the receiver, or pass its callback URL as --url.';
    throw new SetupError(`No reply from ${options.url} (${messageOf(error)}). ${fix}`);
  });
  const line = [reply.code, reply.message, reply.data].filter(Boolean).join(' ');
  console.log(json ? JSON.stringify(reply) : printable(line));
  return reply.code === '200' ? 0 : 1;
}
