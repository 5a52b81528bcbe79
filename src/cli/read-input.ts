import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { messageOf, SetupError } from '../common/errors.js';
import { encodingOf } from '../common/text.js';

/** The text of a file in UTF-8 or UTF-16, or of standard input for `-`. */
export async function readInput(path: string): Promise<string> {
  if (path === '-' && process.stdin.isTTY)
    console.error('Reading standard input; end it with Ctrl-D.');
  const bytes = await (path === '-' ? buffer(process.stdin) : readFile(path)).catch(
    (error: unknown) => {
      throw new SetupError(`Cannot read ${path}: ${messageOf(error)}`);
    },
  );
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    // A legacy code page could only be guessed at, and a wrong guess would garble names for good.
    const lines = new TextDecoder(encoding).decode(bytes).split('\n');
    const line = lines.findIndex((text) => text.includes('\uFFFD')) + 1;
    throw new SetupError(`Line ${line} of the input is not UTF-8 or UTF-16. Save it as UTF-8.`);
  }
}
