import fc from 'fast-check';
import { decrypt, encrypt, sign, verify } from '../../src/protocol/index.js';

const SEEDED = { seed: 20261220, numRuns: 300 };
const keys = fc
  .constantFrom(16, 24, 32)
  .chain((length) => fc.string({ minLength: length, maxLength: length }));
const ciphers = fc.record({ algorithm: fc.constantFrom('GCM', 'ECB', 'NULL'), key: keys });
const messages = fc.string({ unit: 'binary', size: 'medium' });
const gcm = { algorithm: 'GCM', key: '0123456789abcdef' } as const;

it('decrypts what it encrypts', () => {
  fc.assert(
    fc.property(ciphers, messages, (cipher, message) => {
      expect(decrypt(encrypt(message, cipher), cipher)).toBe(message);
    }),
    SEEDED,
  );
});

it('opens no GCM message with a changed bit', () => {
  fc.assert(
    fc.property(messages, fc.nat(), (message, position) => {
      const bytes = Buffer.from(encrypt(message, gcm), 'base64');
      bytes[(position >> 3) % bytes.length]! ^= 1 << (position & 7);
      expect(decrypt(bytes.toString('base64'), gcm)).toBeUndefined();
    }),
    SEEDED,
  );
});

it('opens nothing from arbitrary data, and never throws', () => {
  const data = fc.oneof(messages, fc.base64String({ size: 'medium' }));
  fc.assert(
    fc.property(fc.constantFrom('GCM', 'ECB'), keys, data, (algorithm, key, junk) => {
      expect(decrypt(junk, { algorithm, key })).toBeUndefined();
    }),
    SEEDED,
  );
});

it('starts GCM data with 24 fresh letters and digits', () => {
  const [first, second] = [encrypt('', gcm), encrypt('', gcm)];
  expect(first).toMatch(/^[A-Za-z0-9]{24}[A-Za-z0-9+/]{22}==$/);
  expect(second).not.toBe(first);
});

it('names the fault of a key of the wrong length', () => {
  expect(() => encrypt('x', { ...gcm, key: 'short' })).toThrow('16, 24 or 32 bytes');
  expect(() => decrypt('x', { ...gcm, key: 'short' })).toThrow('16, 24 or 32 bytes');
});

it('verifies a signature only while every field is unchanged', () => {
  const fields = fc.record({
    nonce: messages,
    timestamp: fc.nat(),
    eventType: messages,
    data: messages,
  });
  const names = fc.constantFrom('nonce', 'timestamp', 'eventType', 'data', 'signature');
  fc.assert(
    fc.property(fields, keys, names, (unsigned, key, name) => {
      const envelope = { ...unsigned, signature: sign(unsigned, key) };
      expect(verify(envelope, key)).toBe(true);
      expect(verify({ ...envelope, [name]: `${envelope[name]}1` }, key)).toBe(false);
    }),
    SEEDED,
  );
});
