import { createWriteStream, realpathSync, statSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { codeOf, messageOf, SetupError } from '../../platform/common/errors.js';
import { encodeTable, type Format, FORMATS, type Rows } from './encode-table.js';

export interface Destination {
  format?: Format;
  /** A file, which only its owner may read. Without one, standard output. */
  output?: string;
}

/** The format that was asked for, or else the one that the file's ending names. */
export function formatOf({ format, output = '' }: Destination): Format {
  return format ?? FORMATS.find((name) => extname(output).toLowerCase() === `.${name}`) ?? 'jsonl';
}

/** Returns the number of rows. */
export async function writeTable(table: Rows, destination: Destination): Promise<number> {
  const [format, { output }] = [formatOf(destination), destination];
  if (format === 'xlsx' && !output && process.stdout.isTTY)
    throw new SetupError('--format xlsx needs --output.');
  let count = 0;
  async function* counted(): AsyncGenerator<object> {
    for await (const row of table.rows) {
      count += 1;
      yield row;
    }
  }
  const content = encodeTable({ ...table, rows: counted() }, format);
  try {
    await (output ? replaceFile(output, content) : pipeline(content, process.stdout));
  } catch (error) {
    // A reader such as `head` has had enough.
    if (codeOf(error) !== 'EPIPE') throw new SetupError(`The export failed: ${messageOf(error)}`);
  }
  return count;
}

/** An earlier file of that name stays until the new one is whole. */
async function replaceFile(path: string, content: AsyncIterable<unknown>): Promise<void> {
  const earlier = statSync(path, { throwIfNoEntry: false });
  // A pipe or a device has nothing to lose, and must not be replaced.
  if (earlier && !earlier.isFile()) return pipeline(content, createWriteStream(path));
  const file = earlier ? realpathSync(path) : path;
  const partial = `${file}.${process.pid}.partial`;
  try {
    await pipeline(content, createWriteStream(partial, { mode: 0o600 }));
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
  }
}
