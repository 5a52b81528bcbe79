import { readFileSync } from 'node:fs';
import { decrypt, sign } from '../../src/protocol/index.js';
import { startReceiver } from '../support/receiver.js';

const { suites } = JSON.parse(readFileSync('test/vectors/oneaccess.json', 'utf8'));

describe.each<any>(suites)(
  "Huawei's sample: $algorithm, signature key '$signatureKey'",
  (suite) => {
    const { token, signatureKey, encryptionKey } = suite;
    const cipher = { algorithm: suite.algorithm.split('/')[1] ?? 'NULL', key: encryptionKey };

    it('agrees on every signature, message and reply', () => {
      expect(suite.cases).toHaveLength(3);
      for (const { request, message, reply, replyMessage } of suite.cases) {
        expect(signatureKey && sign(request, signatureKey)).toBe(request.signature);
        expect(decrypt(request.data, cipher)).toBe(message);
        expect(reply.data ? decrypt(reply.data, cipher) : null).toBe(replyMessage);
      }
    });

    it('has every request accepted and stored', async () => {
      const options = {
        token,
        signatureKey: signatureKey || 'off',
        encryptionKey,
        algorithm: suite.algorithm,
      };
      const receiver = await startReceiver({ ...options, timestampTolerance: 0 });
      for (const { request, message, replyMessage } of suite.cases) {
        const reply = await receiver.post(JSON.stringify(request));
        const event = (await receiver.list('/events')).at(-1);
        expect(reply).toMatchObject({ code: '200', message: 'success' });
        expect(event.payload).toEqual(JSON.parse(message));
        expect(reply.data ? decrypt(reply.data, cipher) : null).toBe(
          replyMessage && JSON.stringify({ id: event.subjectId }),
        );
      }
    });
  },
);
