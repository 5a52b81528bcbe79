import { CHINESE } from '../../../../platform/common/messages/chinese.js';
import { ENGLISH } from '../../../../platform/common/messages/english.js';
import { inWords, type Message } from '../../../../platform/common/messages/message.js';
import { language } from './language.js';

/** What the service said, in the present language. It sends the English words, and their code. */
export function fromServer(words: string, coded: Message | null | undefined): string {
  if (language === 'en') return words;
  // A replica of a newer release may know codes that this page does not.
  return coded && coded.code in CHINESE ? inWords(coded, CHINESE) : words;
}

/** The words of a code that was kept without its values, or the code itself if it is unknown. */
export function fromCode(code: string): string {
  const words: Partial<Record<string, string>> = language === 'en' ? ENGLISH : CHINESE;
  return words[code]?.replace(/\{\w+\}/g, '…') ?? code;
}
