import { isUtf8 } from 'node:buffer';
import { SetupError } from '../common/errors.js';
import { encodingOf } from '../common/text.js';

/** UTF-8, UTF-16, or the GB18030 in which Chinese Windows saves. */
export function decodeText(bytes: Buffer): string {
  const marked = encodingOf(bytes);
  const encoding = marked === 'utf-8' && !isUtf8(bytes) && looksChinese(bytes) ? 'gb18030' : marked;
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text.replace(/^\uFEFF+/, '');
  } catch {
    const lines = new TextDecoder(encoding).decode(bytes).split('\n');
    const line = lines.findIndex((text) => text.includes('\uFFFD')) + 1;
    throw new SetupError(`Line ${line} is not UTF-8, UTF-16 or GB18030. Save the file as UTF-8.`);
  }
}

/**
 * Other code pages often pass as GB18030, and would garble names for good: Latin-1's `ül` is one of
 * its rare characters. In everyday Chinese, both bytes of a character are high.
 */
function looksChinese(bytes: Buffer): boolean {
  const text = bytes.toString('latin1');
  // UTF-8 with a damaged line is still UTF-8.
  if (text.startsWith('\xef\xbb\xbf') || /^[^\x80-\xff]*([\xe4-\xe9][\x80-\xbf]{2}){2}/.test(text))
    return false;
  let balance = 0;
  for (const [pair] of text.matchAll(/[\x81-\xfe][^]/g)) {
    // A digit in second place marks the four-byte form, which other code pages hardly imitate.
    balance += /^[\xa1-\xfe]{2}$/.test(pair) ? 1 : /\d$/.test(pair) ? 0 : -1;
  }
  return balance >= 0;
}
