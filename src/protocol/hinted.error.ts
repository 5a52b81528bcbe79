import { inWords, type Message } from '../platform/common/messages/message.js';
import { OneAccessError, type RefusalCode } from './oneaccess.error.js';

/** One of our own refusals, whose hint has a code. */
export class HintedError extends OneAccessError {
  constructor(
    code: RefusalCode,
    message: string,
    readonly codedHint: Message | undefined,
  ) {
    super(code, message, codedHint && inWords(codedHint));
  }
}

export function codedHintOf(error: OneAccessError): Message | undefined {
  return error instanceof HintedError ? error.codedHint : undefined;
}
