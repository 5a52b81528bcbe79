// The console loads this folder too, so it imports nothing of Node's.
import { ENGLISH } from './english.js';

export type MessageCode = keyof typeof ENGLISH;

type Placeholders<Words> = Words extends `${string}{${infer Name}}${infer Rest}`
  ? Name | Placeholders<Rest>
  : never;

/** A code, and beside it a value for each placeholder in its words. */
export type Message = {
  [Code in MessageCode]: { code: Code } & Record<
    Placeholders<(typeof ENGLISH)[Code]>,
    string | number
  >;
}[MessageCode];

export function inWords(message: Message, language: Record<MessageCode, string> = ENGLISH): string {
  const values: Partial<Record<string, string | number>> = message;
  return language[message.code].replace(/\{(\w+)\}/g, (_, name: string) => String(values[name]));
}
