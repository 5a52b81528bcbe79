import { isUtf8 } from 'node:buffer';
import { SetupError } from '../../platform/common/errors.js';
import { encodingOf } from '../../platform/common/text.js';

export interface DecodedText {
  text: string;
  encoding: string;
}

/**
 * Unless an encoding is named: UTF-8, UTF-16, or the GB18030 in which Chinese Windows saves.
 *
 * @param remedy What to do about a file in any other.
 */
export function decodeText(bytes: Buffer, remedy: string, named?: string): DecodedText {
  const hasMark = /^(efbbbf|fffe|feff)/.test(bytes.toString('hex', 0, 3));
  const encoding = hasMark ? encodingOf(bytes) : named ? knownEncoding(named) : guessed(bytes);
  const refusal = (text: string, character: string, problem: string): SetupError => {
    const line = text.slice(0, text.indexOf(character)).split('\n').length;
    return new SetupError(`Line ${line} ${problem}. ${remedy}`);
  };
  let text: string;
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Only as a stream do all versions of Node tell Windows-1252 from Latin-1.
    text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    text = new TextDecoder(encoding).decode(bytes);
    throw refusal(text, '\uFFFD', `is not ${encoding.toUpperCase()}`);
  }
  // Zero bytes pass as UTF-8, but only UTF-16, UTF-32 and binary files have them.
  if (text.includes('\0')) throw refusal(text, '\0', 'has a NUL character');
  return { text: text.replace(/^\uFEFF+/, ''), encoding };
}

function knownEncoding(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new SetupError('--encoding takes a name such as gb18030, big5 or windows-1252.');
  }
}

function guessed(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  return encoding === 'utf-8' && !isUtf8(bytes) && isPlainlyChinese(bytes) ? 'gb18030' : encoding;
}

/**
 * Other code pages often pass as GB18030, and would garble names for good: `Ibáñez` becomes
 * `Ib狁ez`. So it takes a Chinese header, or text that is mostly the 3,755 everyday characters.
 */
function isPlainlyChinese(bytes: Buffer): boolean {
  if (/用户|[账帐]号|姓名|名称/.test(new TextDecoder('gb18030').decode(bytes.subarray(0, 4096))))
    return true;
  const text = bytes.toString('latin1');
  let [everyday, others, isBeyondKorean] = [0, 0, false];
  for (const { 0: pair, index } of text.matchAll(/[\x81-\xfe][^]/g)) {
    const isInLatinWord = /[a-z][^]{2}[^\x80-\xff]|[^\x80-\xff][^]{2}[a-z]/i.test(
      text.slice(index - 1, index + 3),
    );
    if (/[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]/.test(pair) && !isInLatinWord) everyday += 1;
    else others += 1;
    // The syllables of Korean's code page have the same bytes as the first two thirds of those.
    isBeyondKorean ||= /^[\xc9-\xd7]/.test(pair);
  }
  return isBeyondKorean && everyday > 3 * others;
}
