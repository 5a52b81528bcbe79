import type { ProtocolSettings } from '../config/protocol.settings.js';
import { decrypt, isEncryptionKey, PLAINTEXT, type Cipher } from '../protocol/ciphers.js';
import type { Envelope } from '../protocol/envelope.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';

/** The shortest ciphertext, two blocks of ECB, is 44 characters of Base64. */
const LOOKS_ENCRYPTED = /^[A-Za-z0-9+/]{42,}={0,2}$/;

/** Decrypts an envelope's data with the first cipher that fits. */
export function openData(
  { data, eventType }: Envelope,
  settings: ProtocolSettings,
): { text: string; cipher: Cipher } {
  // CHECK_URL's random string may look like anything.
  const isSealed = eventType.trim() !== 'CHECK_URL' && LOOKS_ENCRYPTED.test(data);
  for (const cipher of settings.ciphers) {
    const text = cipher === PLAINTEXT && isSealed ? undefined : decrypt(data, cipher);
    if (text !== undefined) return { text, cipher };
  }
  if (settings.cipher === PLAINTEXT && !settings.previousCipher) {
    throw new OneAccessError(
      '400',
      'data is not valid JSON',
      "The data looks encrypted, but no key is set. Set ONEACCESS_ENCRYPTION_KEY to OneAccess's encryption key.",
    );
  }
  // One message for every cause, or the reply would be a padding oracle.
  throw new OneAccessError('401', 'Decrypt data failed', decryptionHint(data, settings));
}

function decryptionHint(data: string, settings: ProtocolSettings): string {
  if (!LOOKS_ENCRYPTED.test(data)) {
    return 'The data is not encrypted, but ONEACCESS_ENCRYPTION_KEY is set. Enter that key in OneAccess, or remove it here.';
  }
  const algorithmFor = (keys: readonly string[]): string | undefined =>
    (['GCM', 'ECB'] as const).find((algorithm) =>
      keys.filter(isEncryptionKey).some((key) => decrypt(data, { algorithm, key }) !== undefined),
    );
  const current = algorithmFor([settings.cipher.key]);
  const previous = algorithmFor([settings.previousCipher?.key ?? '']);
  if (current) return `OneAccess encrypts with ${current}. Set ONEACCESS_ALGORITHM=${current}.`;
  if (previous) {
    return `OneAccess encrypts with ${previous} and the previous key. Set ONEACCESS_ALGORITHM_PREVIOUS=${previous}.`;
  }
  if (algorithmFor(settings.signatureKeys)) {
    return 'The data is encrypted with the signature key. Check which key is which, here and in OneAccess.';
  }
  return "ONEACCESS_ENCRYPTION_KEY is not OneAccess's encryption key.";
}
