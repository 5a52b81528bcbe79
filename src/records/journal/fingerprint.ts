import { hash } from 'node:crypto';
import { type Envelope, sentAtOf } from '../../protocol/envelope.js';
import { signedText } from '../../protocol/signature.js';

/**
 * The same for two requests exactly when nonce, timestamp, eventType and data are. It starts with
 * the time sent, so that receipts are added at one end of their index and pruned from the other.
 */
export function fingerprintOf(envelope: Envelope): string {
  const digest = hash('sha256', signedText(envelope), 'base64url');
  return `${sentAtOf(envelope).toISOString()} ${digest}`;
}
