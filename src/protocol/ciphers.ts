import { createCipheriv, createDecipheriv } from 'node:crypto';
import { decodeUtf8 } from '../platform/common/text.js';
import { LETTERS, randomText } from './random-text.js';

export type Algorithm = 'GCM' | 'ECB' | 'NULL';

/** An algorithm with its key: 16, 24 or 32 bytes of UTF-8, which `NULL` ignores. */
export interface Cipher {
  algorithm: Algorithm;
  key: string;
}

type KeyBits = 128 | 192 | 256;

export const PLAINTEXT: Cipher = { algorithm: 'NULL', key: '' };

/** The IV travels as 24 letters and digits, which are read as Base64 to give 18 bytes. */
const IV_CHARACTERS = 24;
const TAG_BYTES = 16;
const PREFIX_LETTERS = 16;

/** Huawei's guide describes a random prefix under GCM too, though its sample has none. */
const PREFIX_BEFORE_JSON = /^[A-Za-z0-9]{16}&(?=\s*\{)/;

/** Turns a message into the `data` of a request or a reply. */
export function encrypt(message: string, { algorithm, key }: Cipher): string {
  if (algorithm === 'NULL') return message;
  assertKey(key);
  return (algorithm === 'GCM' ? encryptGcm : encryptEcb)(message, key);
}

/** The message in `data`, or undefined if this cipher does not open it, whatever the reason. */
export function decrypt(data: string, { algorithm, key }: Cipher): string | undefined {
  if (algorithm === 'NULL') return data;
  assertKey(key);
  try {
    return (algorithm === 'GCM' ? decryptGcm : decryptEcb)(data, key);
  } catch {
    return undefined;
  }
}

/** Reads a short name or the console's spelling, in any letter case. */
export function algorithmNamed(name: string): Algorithm | undefined {
  if (/^(AES[/-])?GCM(\/NoPadding)?$/i.test(name)) return 'GCM';
  if (/^(AES[/-])?ECB(\/PKCS5Padding)?$/i.test(name)) return 'ECB';
  return /^NULL$/i.test(name) ? 'NULL' : undefined;
}

export function isEncryptionKey(key: string): boolean {
  return [16, 24, 32].includes(Buffer.byteLength(key));
}

function assertKey(key: string): void {
  if (!isEncryptionKey(key)) throw new RangeError('An encryption key has 16, 24 or 32 bytes');
}

// Keys stay text: Node 24 takes four times as long to set up a cipher from a Buffer.
function aes<Mode extends 'gcm' | 'ecb'>(key: string, mode: Mode): `aes-${KeyBits}-${Mode}` {
  return `aes-${(Buffer.byteLength(key) * 8) as KeyBits}-${mode}`;
}

function encryptGcm(message: string, key: string): string {
  const iv = randomText(IV_CHARACTERS);
  const cipher = createCipheriv(aes(key, 'gcm'), key, Buffer.from(iv, 'base64'));
  const sealed = Buffer.concat([cipher.update(message), cipher.final(), cipher.getAuthTag()]);
  return iv + sealed.toString('base64');
}

function decryptGcm(data: string, key: string): string | undefined {
  const iv = Buffer.from(data.slice(0, IV_CHARACTERS), 'base64');
  const sealed = Buffer.from(data.slice(IV_CHARACTERS), 'base64');
  const decipher = createDecipheriv(aes(key, 'gcm'), key, iv, {
    authTagLength: TAG_BYTES,
  });
  decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
  const plain = Buffer.concat([decipher.update(sealed.subarray(0, -TAG_BYTES)), decipher.final()]);
  return decodeUtf8(plain)?.replace(PREFIX_BEFORE_JSON, '');
}

function encryptEcb(message: string, key: string): string {
  const cipher = createCipheriv(aes(key, 'ecb'), key, null);
  const plain = `${randomText(PREFIX_LETTERS, LETTERS)}&${message}`;
  return Buffer.concat([cipher.update(plain), cipher.final()]).toString('base64');
}

function decryptEcb(data: string, key: string): string | undefined {
  const decipher = createDecipheriv(aes(key, 'ecb'), key, null);
  const plain = decodeUtf8(Buffer.concat([decipher.update(data, 'base64'), decipher.final()]));
  // Only the first & ends the prefix: the message may hold more, as in "R&D".
  return plain?.includes('&') ? plain.slice(plain.indexOf('&') + 1) : undefined;
}
