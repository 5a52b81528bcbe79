import { isUtf8 } from 'node:buffer';

export function decodeUtf8(bytes: Buffer): string | undefined {
  return isUtf8(bytes) ? bytes.toString() : undefined;
}

/** Whether every database keeps the text as it is: none of it is NUL or a lone surrogate. */
export function isStorable(text: string): boolean {
  return text.isWellFormed() && !text.includes('\0');
}

/** Someone else's text, made fit to quote in a message or to store in a column. */
export function excerpt(text: string, length = 100): string {
  const short = text.length > length ? `${text.slice(0, length)}…` : text;
  return short.toWellFormed().replaceAll('\0', '\uFFFD');
}

/** Someone else's text for a terminal, where a control character could forge or hide a line. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Such as `1 delivery` or `2 deliveries`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Text as one word of a shell command, so that a command which we suggest can be pasted. */
export function shellWord(text: string): string {
  return /^[\w.-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Finds `li` in "ask li" and in "请问li", but not in "policy". The longest name goes first. */
export function mentionsOf(names: readonly string[]): RegExp {
  const choices = names
    .filter((name) => name.trim())
    .sort((left, right) => right.length - left.length)
    .map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  return new RegExp(`(?<![a-z0-9])(${choices.join('|') || '(?!)'})(?![a-z0-9])`, 'gi');
}
