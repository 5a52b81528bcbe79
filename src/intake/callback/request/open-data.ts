import type { Message } from '../../../platform/common/messages/message.js';
import type { ProtocolSettings } from '../../../platform/config/protocol.settings.js';
import { type Cipher, decrypt, isEncryptionKey, PLAINTEXT } from '../../../protocol/ciphers.js';
import type { Envelope } from '../../../protocol/envelope.js';
import { HintedError } from '../../../protocol/hinted.error.js';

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
    throw new HintedError('400', 'data is not valid JSON', { code: 'encryptionKeyMissing' });
  }
  // One message for every cause, or the reply would be a padding oracle.
  throw new HintedError('401', 'Decrypt data failed', decryptionHint(data, settings));
}

function decryptionHint(data: string, settings: ProtocolSettings): Message {
  if (!LOOKS_ENCRYPTED.test(data)) return { code: 'notEncrypted' };
  const algorithmFor = (keys: readonly string[]): string | undefined =>
    (['GCM', 'ECB'] as const).find((algorithm) =>
      keys.filter(isEncryptionKey).some((key) => decrypt(data, { algorithm, key }) !== undefined),
    );
  const current = algorithmFor([settings.cipher.key]);
  const previous = algorithmFor([settings.previousCipher?.key ?? '']);
  if (current) return { code: 'algorithmWrong', algorithm: current };
  if (previous) return { code: 'previousAlgorithmWrong', algorithm: previous };
  if (algorithmFor(settings.signatureKeys)) return { code: 'encryptedWithSignatureKey' };
  return { code: 'encryptionKeyWrong' };
}
