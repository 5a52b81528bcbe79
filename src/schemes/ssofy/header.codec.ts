import { isContainer } from '../core/body.util.js';
import { SignatureError } from '../core/signature.error.js';

export interface SaltedHash {
  hash: string;
  salt: string;
}

export function encodeHeader({ hash, salt }: SaltedHash): string {
  return Buffer.from(JSON.stringify({ hash, salt })).toString('base64');
}

export function decodeHeader(header: string | null | undefined): SaltedHash {
  if (!header) throw new SignatureError('MISSING_SIGNATURE', 'The Signature header is missing.');
  const content = parseBase64Json(header);
  if (!isContainer(content) || typeof content.hash !== 'string') {
    throw new SignatureError(
      'MALFORMED_SIGNATURE',
      'There must be one Signature header, holding the base64 of {"hash": "...", "salt": "..."}.',
    );
  }
  assertSalt(content.salt);
  return { hash: content.hash, salt: content.salt };
}

/** Trailing values can be moved into the salt. Its length limits how many. */
export function assertSalt(salt: unknown): asserts salt is string {
  if (typeof salt !== 'string' || !/^.{6,32}$/su.test(salt)) {
    throw new SignatureError('MALFORMED_SIGNATURE', 'The salt must be text of 6 to 32 characters.');
  }
}

function parseBase64Json(text: string): unknown {
  // `Buffer.from` skips what is not base64, such as the comma between two headers.
  if (!/^[\w+/-]+={0,2}$/.test(text)) return undefined;
  try {
    return JSON.parse(Buffer.from(text, 'base64').toString());
  } catch {
    return undefined;
  }
}
