import { codeOf, SetupError } from './errors.js';

/** What decodes without a fault, but is UTF-16 read as bytes, or read in the wrong byte order. */
const MISREAD = /[\0\uFFFE]/;

/** A file's text. Nothing is guessed, since a wrong guess would garble names and keys for good. */
export function decodeText(
  bytes: Buffer,
  remedy = 'Save the file as UTF-8.',
  encoding = 'utf-8',
): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Only as a stream do all versions of Node tell Windows-1252 from Latin-1.
    const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
    if (!MISREAD.test(text)) return text.replace(/^\uFEFF+/, '');
  } catch (error) {
    if (codeOf(error) === 'ERR_ENCODING_NOT_SUPPORTED')
      throw new SetupError('--encoding takes a name such as gb18030, utf-16le or windows-1252.');
  }
  const lines = new TextDecoder(encoding).decode(bytes).split('\n');
  const line = lines.findIndex((text) => text.includes('\uFFFD') || MISREAD.test(text)) + 1;
  throw new SetupError(`Line ${line} is not ${encoding.toUpperCase()} text. ${remedy}`);
}
