import { readText } from '../../../operations/tables/read-input.js';
import { messageOf, SetupError } from '../../../platform/common/errors.js';
import { isObject } from '../../../platform/common/json.js';
import { printable } from '../../../platform/common/text.js';
import type { OneAccessSender } from '../../../protocol/oneaccess.sender.js';
import { parseJsonObject } from '../../../protocol/parse-json.js';
import { showProgress } from '../progress.js';

const FAULTS_SHOWN = 20;

interface Line {
  line: number;
  type: string;
  message: object | string;
}

interface Failure {
  line: number;
  /** Null if no reply came. */
  code: string | null;
  message: string;
}

/** Sends one event at a time, in the file's order, as OneAccess does for one record. */
export async function sendFile(
  sender: OneAccessSender,
  path: string,
  type: string | undefined,
  json = false,
): Promise<number> {
  const lines = parseLines(await readText(path), type);
  const failures: Failure[] = [];
  let sent = 0;
  for (const { line, type, message } of lines) {
    const { code, message: answer } = await sender
      .send(type, message)
      .catch((error: unknown) => ({ code: null, message: messageOf(error) }));
    if (code !== '200') failures.push({ line, code, message: answer });
    showProgress('Sent', (sent += 1), lines.length);
    if (code === null) break;
  }
  if (process.stderr.isTTY && sent < lines.length) process.stderr.write('\n');

  const summary = {
    accepted: sent - failures.length,
    failed: failures.length,
    unsent: lines.length - sent,
  };
  if (json) console.log(JSON.stringify({ ...summary, failures }));
  else {
    for (const { line, code, message } of failures) {
      console.log(printable(`line ${line}: ${code ?? 'no reply:'} ${message}`));
    }
    console.log(
      `${summary.accepted} accepted, ${summary.failed} failed, ${summary.unsent} not sent`,
    );
  }
  return failures.length === 0 ? 0 : 1;
}

/** Checks the whole file first, so that a faulty one is not left half sent. */
function parseLines(text: string, type: string | undefined): Line[] {
  const lines: Line[] = [];
  const faults: string[] = [];
  text.split(/\r\n|[\r\n]/).forEach((source, index) => {
    try {
      if (source.trim()) lines.push(parseLine(source.trim(), index + 1, type));
    } catch (error) {
      if (error instanceof SetupError) throw error;
      faults.push(messageOf(error));
    }
  });
  if (faults.length > 0) {
    const heading = 'Nothing was sent, because each line must be one JSON object:';
    throw SetupError.listing(heading, faults.slice(0, FAULTS_SHOWN));
  }
  if (lines.length === 0) throw new SetupError('The file holds no events.');
  return lines;
}

function parseLine(source: string, line: number, type: string | undefined): Line {
  const { eventType, data, attributes, createdAt } = parseJsonObject(source, `Line ${line}`);
  if (isObject(attributes) && createdAt !== undefined) {
    throw new SetupError(
      `Nothing was sent: line ${line} was written by export, and is a record, not a message. To load such a file, run: oneaccess-receiver import users|organizations FILE`,
    );
  }
  if (type) return { line, type, message: source };
  if (typeof eventType === 'string' && (typeof data === 'string' || isObject(data))) {
    return { line, type: eventType, message: data };
  }
  throw new Error(`Line ${line} needs "eventType" and "data", unless the command names the type`);
}
