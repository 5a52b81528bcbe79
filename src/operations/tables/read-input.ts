import { createReadStream, fstatSync, statSync } from 'node:fs';
import { decodeText } from '../../platform/common/decode-text.js';
import { messageOf, SetupError } from '../../platform/common/errors.js';

/** A table is held in memory whole, at several times its size. */
const MAX_TABLE_MEGABYTES = 100;

/** A file's bytes, or those of standard input for `-`. */
export async function readBytes(path: string, maxMegabytes = MAX_TABLE_MEGABYTES): Promise<Buffer> {
  const isStdin = path === '-';
  if (isStdin && process.stdin.isTTY) console.error('Reading standard input; end it with Ctrl-D.');
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    const source: AsyncIterable<Buffer> = isStdin ? process.stdin : createReadStream(path);
    for await (const chunk of source) {
      size += chunk.length;
      if (size > maxMegabytes * 2 ** 20) throw new Error(`it is over ${maxMegabytes} MB`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw new SetupError(`Cannot read ${path}: ${messageOf(error)}`);
  }
  return Buffer.concat(chunks);
}

/** When a file was last changed. What comes through a pipe has no age, so it counts as new. */
export function changedAt(path: string): Date {
  try {
    const stats = path === '-' ? fstatSync(0) : statSync(path);
    return stats.isFile() ? stats.mtime : new Date();
  } catch (error) {
    throw new SetupError(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

export async function readText(path: string): Promise<string> {
  return decodeText(await readBytes(path, Infinity));
}
