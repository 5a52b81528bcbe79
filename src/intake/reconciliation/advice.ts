import { inWords, type Message } from '../../platform/common/messages/message.js';
import type { Finding } from './report.interface.js';

/** What a report tells its reader to do about a finding. */
export function advise(codedAdvice: Message): Finding {
  return { advice: inWords(codedAdvice), codedAdvice };
}
