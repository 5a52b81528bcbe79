import type { IncomingMessage } from 'node:http';
import { bearerTokenOf } from '../../../platform/common/bearer-token.js';
import type { Message } from '../../../platform/common/messages/message.js';
import { safeEqual } from '../../../platform/common/safe-equal.js';
import { type ProtocolSettings, quotesHint } from '../../../platform/config/protocol.settings.js';
import { type Envelope, sentAtOf } from '../../../protocol/envelope.js';
import { HintedError } from '../../../protocol/hinted.error.js';
import { verify } from '../../../protocol/signature.js';

export function hasToken(request: IncomingMessage, { tokens }: ProtocolSettings): boolean {
  const token = bearerTokenOf(request);
  return token !== undefined && tokens.some((known) => safeEqual(token, known));
}

/** Returns the key that signed the envelope, or undefined when signing is off. */
export function checkSignature(envelope: Envelope, settings: ProtocolSettings): string | undefined {
  if (settings.signatureKeys.length === 0) return undefined;
  const signer = settings.signatureKeys.find((key) => verify(envelope, key));
  if (signer) return signer;
  throw new HintedError('401', 'Verify signature failed', signatureHint(envelope, settings));
}

export function checkFreshness(envelope: Envelope, settings: ProtocolSettings): void {
  const tolerance = settings.timestampTolerance;
  const age = Date.now() - sentAtOf(envelope).getTime();
  if (tolerance === 0 || Math.abs(age) <= tolerance) return;
  const difference = `${Math.round(Math.abs(age) / 1000)} s ${age > 0 ? 'behind' : 'ahead of'}`;
  throw new HintedError(
    '401',
    `Verify signature failed: the timestamp is ${difference} the receiver's clock`,
    { code: 'timestampOff', seconds: tolerance / 1000 },
  );
}

function signatureHint(envelope: Envelope, { ciphers, signatureKeys }: ProtocolSettings): Message {
  if (!envelope.signature) return { code: 'notSigned' };
  if (ciphers.some(({ key }) => key && verify(envelope, key))) {
    return { code: 'signedWithEncryptionKey' };
  }
  return quotesHint('ONEACCESS_SIGNATURE_KEY', signatureKeys) ?? { code: 'signatureKeyWrong' };
}
