import { inWords, type Message } from '../../../../platform/common/messages/message.js';
import { language } from './language.js';
import { SERVER_CHINESE } from './server-chinese.js';
import { SERVER_ENGLISH } from './server-english.js';

function presentWords(): typeof SERVER_ENGLISH {
  return language === 'en' ? SERVER_ENGLISH : SERVER_CHINESE;
}

/** What the service said, in the present language. It sends a terminal's words, and their code. */
export function fromServer(words: string, coded: Message | null | undefined): string {
  // A replica of a newer release may know codes that this page does not.
  return coded && coded.code in SERVER_ENGLISH ? inWords(coded, presentWords()) : words;
}

export function fromCoded(coded: Message): string {
  return fromServer(coded.code, coded);
}

/** The words of a code that was kept without its values, or the code itself if it is unknown. */
export function fromCode(code: string): string {
  const words: Partial<Record<string, string>> = presentWords();
  return words[code]?.replace(/\{\w+\}/g, '…') ?? code;
}
