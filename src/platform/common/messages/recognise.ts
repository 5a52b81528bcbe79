// Releases up to 0.3.0 stored a message's words, and no code.
import { ENGLISH } from './english.js';
import type { Message } from './message.js';

/** Their words for the messages that the service acts on, or has reworded. These must never change. */
export const FORMER_WORDS = {
  aboutFormerHolder:
    'It may be about someone who had this username or code before. Look the record up in OneAccess, and retry only if it should lose access.',
  pausedByRestore:
    'It had open deliveries in the backup that was restored. Resume it after reconcile --apply',
  leftover:
    'OneAccess no longer has them. Disable them with reconcile --apply, or send a DELETE_USER.',
  tooManyToDisable:
    "Nobody was disabled, since it would be {count} of {active} active users. Perhaps another attribute is mapped to username, or the list is another application's: check ONEACCESS_APPLICATION_ID, or the file. If it is right, run reconcile --apply --force.",
};

/** Whether a row has that message, whichever release stored it. */
export function says(
  code: keyof typeof FORMER_WORDS,
  coded: Message | null,
  words: string | null,
): boolean {
  return words === FORMER_WORDS[code] || (words !== null && coded?.code === code);
}

/** For translating such a row. */
export function recognise(words: string): Message | undefined {
  for (const [code, template] of [ENGLISH, FORMER_WORDS].flatMap(Object.entries<string>)) {
    const names = [...template.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
    const pattern = template.replace(/[.*+?^$()|[\]\\]/g, '\\$&').replace(/\{\w+\}/g, '(.*?)');
    const values = new RegExp(`^${pattern}$`, 's').exec(words)?.slice(1);
    if (!values || code === 'unexpected') continue;
    return { code, ...Object.fromEntries(names.map((name, n) => [name, values[n]])) } as Message;
  }
  return undefined;
}
