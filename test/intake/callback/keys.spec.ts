import { SECRETS } from '../../support/client.js';
import { startReceiver } from '../../support/receiver.js';

const OLD = {
  token: 'old-token',
  signatureKey: 'old-signature-16',
  encryptionKey: 'old-encrypting16',
};
const USER = { username: 'li.wei' };
const DECRYPT = { code: '401', message: 'Decrypt data failed' };
const VERIFY = { code: '401', message: 'Verify signature failed' };

describe('rotation', () => {
  it('accepts any mix of old and new, and replies with the cipher that opened the request', async () => {
    const receiver = await startReceiver({
      tokenPrevious: OLD.token,
      signatureKeyPrevious: OLD.signatureKey,
      encryptionKeyPrevious: OLD.encryptionKey,
      algorithmPrevious: 'ecb',
    });
    const cipher = { encryptionKey: OLD.encryptionKey, algorithm: 'ECB' } as const;
    for (const keys of [
      {},
      { token: OLD.token },
      { signatureKey: OLD.signatureKey },
      cipher,
      { ...OLD, ...cipher },
    ]) {
      expect((await receiver.senderWith(keys).send('CHECK_URL', 'hello')).data).toBe('hello');
    }
  });

  it.each<[object, object]>([
    [{ algorithmPrevious: 'ECB' }, { algorithm: 'ECB' }],
    [{ encryptionKeyPrevious: OLD.encryptionKey }, { encryptionKey: OLD.encryptionKey }],
    [{ algorithmPrevious: 'NULL' }, { encryptionKey: '' }],
    [
      { encryptionKey: '', encryptionKeyPrevious: OLD.encryptionKey },
      { encryptionKey: OLD.encryptionKey },
    ],
  ])('with %j accepts both ways', async (options, old) => {
    const receiver = await startReceiver(options);
    const id = await receiver.accept('CREATE_USER', USER);
    expect(await receiver.senderWith(old).send('CREATE_USER', USER)).toMatchObject({
      code: '200',
      id,
    });
  });

  it('takes a blank previous value as unset, never as off', async () => {
    const blank = {
      tokenPrevious: '',
      signatureKeyPrevious: '',
      encryptionKeyPrevious: ' ',
      algorithmPrevious: '',
    };
    const { senderWith } = await startReceiver(blank);
    expect((await senderWith({ token: '' }).send('CREATE_USER', USER)).code).toBe('401');
    expect(await senderWith({ signatureKey: '' }).send('CREATE_USER', USER)).toEqual(VERIFY);
    expect(await senderWith({ encryptionKey: '' }).send('CREATE_USER', USER)).toEqual(DECRYPT);
  });
});

it('turns signing off for the word, and encryption for an empty key, with a warning', async () => {
  const receiver = await startReceiver({ signatureKey: 'OFF', encryptionKey: '' });
  expect(receiver.logs.filter(({ level }) => level === 'warn').map(({ msg }) => msg)).toEqual([
    'ONEACCESS_SIGNATURE_KEY is off, so signatures are not checked',
    'ONEACCESS_ENCRYPTION_KEY is empty, so events are not encrypted',
  ]);
  const reply = await receiver.post(JSON.stringify(receiver.sender.envelope('CHECK_URL', 'plain')));
  expect(reply.data).toBe('plain');
});

describe('the log', () => {
  it.each<[object, object, object, string]>([
    [
      {},
      { token: 'other' },
      { code: '401', message: 'Invalid request!' },
      'is not ONEACCESS_TOKEN',
    ],
    [{}, { signatureKey: '' }, VERIFY, 'not signed'],
    [{}, { signatureKey: 'other' }, VERIFY, 'ONEACCESS_SIGNATURE_KEY is not'],
    [
      {},
      { signatureKey: SECRETS.encryptionKey, encryptionKey: SECRETS.signatureKey },
      VERIFY,
      'Swap',
    ],
    [{}, { algorithm: 'ECB' }, DECRYPT, 'Set ONEACCESS_ALGORITHM=ECB'],
    [{ algorithm: 'ECB' }, { algorithm: 'GCM' }, DECRYPT, 'Set ONEACCESS_ALGORITHM=GCM'],
    [{}, { encryptionKey: OLD.encryptionKey }, DECRYPT, 'ONEACCESS_ENCRYPTION_KEY is not'],
    [
      { algorithm: 'ECB' },
      { encryptionKey: OLD.encryptionKey },
      DECRYPT,
      'ONEACCESS_ENCRYPTION_KEY is not',
    ],
    [{}, { encryptionKey: SECRETS.signatureKey }, DECRYPT, 'encrypted with the signature key'],
    [
      { encryptionKeyPrevious: OLD.encryptionKey },
      { encryptionKey: OLD.encryptionKey, algorithm: 'ECB' },
      DECRYPT,
      'ALGORITHM_PREVIOUS=ECB',
    ],
    [{}, { encryptionKey: '' }, DECRYPT, 'not encrypted, but ONEACCESS_ENCRYPTION_KEY is set'],
    [
      { encryptionKey: '' },
      { encryptionKey: OLD.encryptionKey },
      { code: '400', message: 'data is not valid JSON' },
      'looks encrypted, but no key is set',
    ],
  ])(
    'with %j and a sender with %j gives the cause that the reply hides',
    async (options, keys, reply, hint) => {
      const receiver = await startReceiver(options);
      expect(await receiver.senderWith(keys).send('CREATE_USER', USER)).toEqual(reply);
      expect(receiver.logs.at(-1)).toMatchObject({
        level: 'warn',
        hint: expect.stringContaining(hint),
      });
    },
  );

  it('has one line for a callback, with its type, record id, code and duration', async () => {
    const receiver = await startReceiver();
    receiver.logs.length = 0;
    const id = await receiver.accept('CREATE_USER', USER);
    await receiver.send('UPDATE_USER', { id: 'ghost' });
    const durationMs = expect.any(Number);
    expect(receiver.logs).toMatchObject([
      { level: 'info', type: 'CREATE_USER', id, code: '200', durationMs },
      { level: 'warn', type: 'UPDATE_USER', id: 'ghost', code: '404', durationMs },
    ]);
  });
});
