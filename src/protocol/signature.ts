import { createHmac } from 'node:crypto';
import { safeEqual } from '../platform/common/safe-equal.js';
import type { Envelope } from './envelope.js';

type SignedFields = Omit<Envelope, 'signature'>;

export function signedText({ nonce, timestamp, eventType, data }: SignedFields): string {
  return `${nonce}&${timestamp}&${eventType}&${data}`;
}

/** Base64 of HMAC-SHA256 over `nonce&timestamp&eventType&data`. */
export function sign(fields: SignedFields, signatureKey: string): string {
  return createHmac('sha256', signatureKey).update(signedText(fields)).digest('base64');
}

/** Checks the envelope's signature in constant time. */
export function verify(envelope: Envelope, signatureKey: string): boolean {
  return safeEqual(envelope.signature, sign(envelope, signatureKey));
}
