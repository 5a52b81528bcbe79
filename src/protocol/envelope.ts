import { decodeUtf8 } from '../platform/common/text.js';
import { OneAccessError } from './oneaccess.error.js';
import { parseJsonObject } from './parse-json.js';

/** The body of a callback request. Every field is as it was sent, because that is what is signed. */
export interface Envelope {
  nonce: string;
  timestamp: number | string;
  eventType: string;
  data: string;
  signature: string;
}

/** The body of the answer. Its HTTP status is always 200. */
export interface Reply {
  code: string;
  message: string;
  data?: string;
}

export function parseEnvelope(body: Buffer): Envelope {
  const text = decodeUtf8(body);
  if (text === undefined) throw new OneAccessError('400', 'The body is not UTF-8');
  return toEnvelope(parseJsonObject(text, 'The body'));
}

export function toEnvelope(fields: Record<string, unknown>): Envelope {
  const { nonce, timestamp, eventType, data } = fields;
  const signature = fields.signature ?? '';
  if (typeof nonce !== 'string' || !nonce) throw malformed('nonce must be text and not empty');
  // The signed text joins the fields with &, so one in the nonce could move their boundaries.
  if (nonce.includes('&')) throw malformed('nonce must not contain &');
  if (!isTimestamp(timestamp)) throw malformed('timestamp must be a number of up to 13 digits');
  if (typeof eventType !== 'string') throw malformed('eventType must be text');
  if (typeof data !== 'string') throw malformed('data must be text');
  if (typeof signature !== 'string') throw malformed('signature must be text');
  return { nonce, timestamp, eventType, data, signature };
}

/** Ten digits are seconds; any other length is milliseconds. */
export function sentAtOf({ timestamp }: Envelope): Date {
  return new Date(Number(timestamp) * (String(timestamp).length === 10 ? 1000 : 1));
}

function isTimestamp(value: unknown): value is number | string {
  const isScalar = typeof value === 'number' || typeof value === 'string';
  return isScalar && /^\d{1,13}$/.test(String(value));
}

function malformed(message: string): OneAccessError {
  return new OneAccessError('400', message);
}

/** Starts the nonce of each bad request that `check` sends on purpose. Its refusal is no concern. */
export const MUST_FAIL = 'mustFail';
