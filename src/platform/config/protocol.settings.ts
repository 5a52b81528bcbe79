import { type Cipher, PLAINTEXT } from '../../protocol/ciphers.js';
import { inWords, type Message } from '../common/messages/message.js';
import type { SettingsReader } from './settings.reader.js';
import * as parse from './parsers.js';

/** What it takes to authenticate and open a callback. Each list has the current value first. */
export class ProtocolSettings {
  readonly tokens: readonly string[];
  /** Empty when signing is off. */
  readonly signatureKeys: readonly string[];
  readonly cipher: Cipher;
  readonly previousCipher: Cipher | undefined;
  /** In milliseconds; 0 is off. */
  readonly timestampTolerance: number;
  readonly maxBody: number;

  constructor(reader: SettingsReader) {
    const token = reader.optional('ONEACCESS_TOKEN', parse.token);
    if (!token) {
      reader.fault(
        'ONEACCESS_TOKEN',
        "is required. Set it to OneAccess's security token, or run: oneaccess-receiver init",
      );
    }
    this.tokens = present(token, reader.optional('ONEACCESS_TOKEN_PREVIOUS', parse.token));
    this.signatureKeys = readSignatureKeys(reader);
    [this.cipher, this.previousCipher] = readCiphers(reader);
    this.timestampTolerance = reader.withDefault(
      'ONEACCESS_TIMESTAMP_TOLERANCE',
      parse.duration,
      '5m',
    );
    this.maxBody = reader.withDefault('ONEACCESS_MAX_BODY', parse.size, '1mb');
  }

  /** In the order to try them: plaintext opens anything, so it comes last. */
  get ciphers(): Cipher[] {
    const ciphers = present(this.cipher, this.previousCipher);
    return this.cipher === PLAINTEXT ? ciphers.reverse() : ciphers;
  }

  /** One sentence for each value that works, but is probably not what was meant. */
  get doubts(): string[] {
    const ciphers = present(this.cipher, this.previousCipher).map(({ key }) => key);
    return present(
      quotesHint('ONEACCESS_TOKEN', this.tokens),
      quotesHint('ONEACCESS_SIGNATURE_KEY', this.signatureKeys),
      quotesHint('ONEACCESS_ENCRYPTION_KEY', ciphers),
    ).map((hint) => inWords(hint));
  }

  /** One for each protection that is off. */
  get warnings(): Message[] {
    const isOff = {
      signatureOff: this.signatureKeys.length === 0,
      encryptionOff: this.cipher === PLAINTEXT,
      plaintextAccepted: this.previousCipher === PLAINTEXT,
      timestampCheckOff: this.timestampTolerance === 0,
    };
    const codes = Object.keys(isOff) as (keyof typeof isOff)[];
    return codes.filter((code) => isOff[code]).map((code) => ({ code }));
  }
}

/** @param values The current one, then the previous. */
export function quotesHint(name: string, values: readonly string[]): Message | undefined {
  const index = values.findIndex(parse.isQuoted);
  if (index === -1) return undefined;
  return { code: 'settingQuoted', name: index > 0 ? `${name}_PREVIOUS` : name };
}

/** It takes a word to turn the check off, since a key is easily left empty by accident. */
function readSignatureKeys(reader: SettingsReader): string[] {
  const key = reader.optional('ONEACCESS_SIGNATURE_KEY', parse.text);
  const previous = reader.optional('ONEACCESS_SIGNATURE_KEY_PREVIOUS', parse.text);
  if (!key) {
    reader.fault(
      'ONEACCESS_SIGNATURE_KEY',
      "is required. Set it to OneAccess's signature key, or to off if OneAccess has none. Under Compose, put a key with a $ in single quotes.",
    );
  }
  if (!key || parse.isOff(key)) return [];
  // Taken for a key, the word would let anyone sign.
  if (previous && parse.isOff(previous)) {
    reader.fault(
      'ONEACCESS_SIGNATURE_KEY_PREVIOUS',
      'cannot be off. Remove it. To turn signing on, enter the key in OneAccess first.',
    );
  }
  return present(key, previous);
}

function readCiphers(reader: SettingsReader): [Cipher, Cipher | undefined] {
  const key = reader.optional('ONEACCESS_ENCRYPTION_KEY', parse.encryptionKey);
  const algorithm = reader.withDefault('ONEACCESS_ALGORITHM', parse.algorithm, 'GCM');
  const oldKey = reader.optional('ONEACCESS_ENCRYPTION_KEY_PREVIOUS', parse.encryptionKey);
  const oldAlgorithm = reader.optional('ONEACCESS_ALGORITHM_PREVIOUS', parse.algorithm);
  const conflict =
    'is NULL although its encryption key is set. Choose GCM or ECB, or remove the key.';
  if (key && algorithm === 'NULL') reader.fault('ONEACCESS_ALGORITHM', conflict);
  if (oldKey && oldAlgorithm === 'NULL') reader.fault('ONEACCESS_ALGORITHM_PREVIOUS', conflict);

  const current = key ? { algorithm, key } : PLAINTEXT;
  if (oldAlgorithm === 'NULL') return [current, key ? PLAINTEXT : undefined];
  const previousKey = oldKey ?? (oldAlgorithm && key);
  if (!previousKey) return [current, undefined];
  const inherited = algorithm === 'NULL' ? 'GCM' : algorithm;
  return [current, { algorithm: oldAlgorithm ?? inherited, key: previousKey }];
}

function present<T>(...values: (T | undefined)[]): T[] {
  return values.filter((value) => value !== undefined);
}
