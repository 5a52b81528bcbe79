import type { IncomingMessage } from 'node:http';
import { bearerTokenOf } from '../common/bearer-token.js';
import { safeEqual } from '../common/safe-equal.js';
import { quotesHint, type ProtocolSettings } from '../config/protocol.settings.js';
import { sentAtOf, type Envelope } from '../protocol/envelope.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';
import { verify } from '../protocol/signature.js';

export function hasToken(request: IncomingMessage, { tokens }: ProtocolSettings): boolean {
  const token = bearerTokenOf(request);
  return token !== undefined && tokens.some((known) => safeEqual(token, known));
}

/** Returns the key that signed the envelope, or undefined when signing is off. */
export function checkSignature(envelope: Envelope, settings: ProtocolSettings): string | undefined {
  if (settings.signatureKeys.length === 0) return undefined;
  const signer = settings.signatureKeys.find((key) => verify(envelope, key));
  if (signer) return signer;
  throw new OneAccessError('401', 'Verify signature failed', signatureHint(envelope, settings));
}

export function checkFreshness(envelope: Envelope, settings: ProtocolSettings): void {
  const tolerance = settings.timestampTolerance;
  const age = Date.now() - sentAtOf(envelope).getTime();
  if (tolerance === 0 || Math.abs(age) <= tolerance) return;
  const difference = `${Math.round(Math.abs(age) / 1000)} s ${age > 0 ? 'behind' : 'ahead of'}`;
  throw new OneAccessError(
    '401',
    `Verify signature failed: the timestamp is ${difference} the receiver's clock`,
    `The tolerance is ${tolerance / 1000} s. Unless this is an old request sent again, correct this machine's clock or raise ONEACCESS_TIMESTAMP_TOLERANCE.`,
  );
}

function signatureHint(envelope: Envelope, { ciphers, signatureKeys }: ProtocolSettings): string {
  if (!envelope.signature) {
    return 'The request is not signed. Enter ONEACCESS_SIGNATURE_KEY in OneAccess as the signature key.';
  }
  if (ciphers.some(({ key }) => key && verify(envelope, key))) {
    return 'It is signed with the encryption key. Swap ONEACCESS_SIGNATURE_KEY and ONEACCESS_ENCRYPTION_KEY.';
  }
  return (
    quotesHint('ONEACCESS_SIGNATURE_KEY', signatureKeys) ??
    "ONEACCESS_SIGNATURE_KEY is not OneAccess's signature key, or the body was changed on its way."
  );
}
