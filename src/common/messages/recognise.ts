// Releases up to 0.3.0 stored a message's words, and no code.
import { ENGLISH } from './english.js';
import type { Message } from './message.js';

/** As those releases worded the two that the service acts on. These must never change. */
export const FORMER_WORDS = {
  aboutFormerHolder:
    'It may be about someone who had this username or code before. Look the record up in OneAccess, and retry only if it should lose access.',
  pausedByRestore:
    'It had open deliveries in the backup that was restored. Resume it after reconcile --apply',
};

/** Whether a row has that message, whichever release stored it. */
export function says(
  code: keyof typeof FORMER_WORDS,
  coded: Message | null,
  words: string | null,
): boolean {
  return words === FORMER_WORDS[code] || (words !== null && coded?.code === code);
}

/** For translating such a row. One whose message has been reworded since stays in English. */
export function recognise(words: string): Message | undefined {
  for (const [code, template] of Object.entries(ENGLISH)) {
    const names = [...template.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
    const pattern = template.replace(/[.*+?^$()|[\]\\]/g, '\\$&').replace(/\{\w+\}/g, '(.*?)');
    const values = new RegExp(`^${pattern}$`, 's').exec(words)?.slice(1);
    if (!values || code === 'unexpected') continue;
    return { code, ...Object.fromEntries(names.map((name, n) => [name, values[n]])) } as Message;
  }
  return undefined;
}
