import { brotliCompressSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { sign } from '../../../src/protocol/index.js';
import { SECRETS } from '../../support/client.js';
import { dump } from '../../support/database.js';
import { callbackHead, rawConnection } from '../../support/http.js';
import { sharedReceiver, startReceiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';

const PLAIN = { signatureKey: 'off', encryptionKey: '' };
const signed = (fields: any) => ({ ...fields, signature: sign(fields, SECRETS.signatureKey) });

const receiver = sharedReceiver();

describe('taking the request', () => {
  it('judges token, envelope, signature, freshness, decryption and payload in that order', async () => {
    const old = {
      nonce: 'n',
      timestamp: Date.now() - 600_000,
      eventType: 'CREATE_USER',
      data: 'x',
    };
    const post = (envelope: object) => receiver.post(JSON.stringify(envelope));

    expect(await receiver.post('{', { authorization: 'Bearer wrong' })).toEqual({
      code: '401',
      message: 'Invalid request!',
    });
    expect(await receiver.post('{')).toEqual({
      code: '400',
      message: 'The body is not valid JSON',
    });
    expect(await post({ ...old, signature: 'x' })).toEqual({
      code: '401',
      message: 'Verify signature failed',
    });
    expect(await post(signed(old))).toEqual({
      code: '401',
      message: expect.stringMatching(/^Verify signature failed: the timestamp is 6\d\d s behind/),
    });
    expect(await post(signed({ ...old, timestamp: Date.now() }))).toEqual({
      code: '401',
      message: 'Decrypt data failed',
    });
    expect(await receiver.send('CREATE_USER', {})).toEqual({
      code: '400',
      message: 'username is required',
    });
    expect(Object.values(await dump(receiver.databaseUrl)).flat()).toEqual([]);
  });

  it('names compression as the cause, unless the body is plain after all', async () => {
    const { post, sender } = receiver;
    const body = JSON.stringify(sender.envelope('CHECK_URL', 'x'));
    for (const [encoding, packed] of Object.entries({
      gzip: gzipSync(body),
      br: brotliCompressSync(body),
    })) {
      expect(await post(packed, { 'content-encoding': encoding })).toEqual({
        code: '400',
        message: `The body is compressed (Content-Encoding: ${encoding})`,
      });
    }
    expect((await post(body, { 'content-encoding': 'gzip' })).code).toBe('200');
    expect((await post('{', { 'content-encoding': 'gzip' })).message).toContain('not valid JSON');
  });

  it('refuses any other Authorization header', async () => {
    const { token, apiToken, adminToken } = SECRETS;
    const body = JSON.stringify(receiver.sender.envelope('CHECK_URL', 'x'));
    for (const authorization of [
      '',
      'Bearer',
      token,
      `Basic ${token}`,
      `Bearer ${token}x`,
      'Bearer é',
      `Bearer ${apiToken}`,
      `Bearer ${adminToken}`,
    ]) {
      expect(await receiver.post(body, { authorization })).toEqual({
        code: '401',
        message: 'Invalid request!',
      });
    }
  });

  it('refuses empty, one-character, non-ASCII and missing signatures', async () => {
    const envelope = receiver.sender.envelope('CHECK_URL', 'x');
    for (const signature of ['', 'A', '签'.repeat(44), 'é'.repeat(22), '\ud800', null, undefined]) {
      expect(await receiver.post(JSON.stringify({ ...envelope, signature }))).toEqual({
        code: '401',
        message: 'Verify signature failed',
      });
    }
  });

  it('says how far ahead a timestamp is', async () => {
    const receiver = await startReceiver({ timestampTolerance: '1m' });
    const reply = await receiver.send('CHECK_URL', 'x', { timestamp: Date.now() + 200_000 });
    expect(reply).toEqual({
      code: '401',
      message: expect.stringMatching(/(200|1\d\d) s ahead of/),
    });
  });

  it('names the envelope field at fault', async () => {
    const faults = {
      nonce: [undefined, '', 7, 'a&b'],
      timestamp: [undefined, null, 'soon', -1, 1.5, 1e21, [1], '12345678901234'],
      eventType: [undefined, 1],
      data: [undefined, {}],
      signature: [1, []],
    };
    for (const [name, values] of Object.entries(faults)) {
      for (const value of values) {
        const body = JSON.stringify({
          ...receiver.sender.envelope('CHECK_URL', 'x'),
          [name]: value,
        });
        expect(await receiver.post(body)).toEqual({
          code: '400',
          message: expect.stringMatching(`^${name} must`),
        });
      }
    }
  });

  it('takes the spellings that senders use', async () => {
    const body = (type = 'CHECK_URL', timestamp: string | number = Date.now(), extra = {}) =>
      JSON.stringify({ ...receiver.sender.envelope(type, 'x', { timestamp }), ...extra });
    const seconds = Math.floor(Date.now() / 1000);
    const types = [
      'text/plain',
      'application/x-www-form-urlencoded',
      'application/json; charset=gbk',
      ';;',
    ];
    const replies = await Promise.all([
      receiver.post(body()),
      ...types.map((type) => receiver.post(body(), { 'content-type': type })),
      receiver.post(`\uFEFF${body()}`),
      receiver.post(body(), { authorization: `bEARER ${SECRETS.token}` }),
      receiver.post(body('CHECK_URL', Date.now(), { tenant: { id: 1 } })),
      receiver.post(body(' CHECK_URL ')),
      ...[String(Date.now()), seconds, String(seconds)].map((time) =>
        receiver.post(body('CHECK_URL', time)),
      ),
    ]);
    expect(replies.map(({ code }) => code)).toEqual(Array(12).fill('200'));
  });

  it('refuses bytes that are not UTF-8', async () => {
    const receiver = await startReceiver(PLAIN);
    const body = JSON.stringify(receiver.sender.envelope('CREATE_USER', { username: 'é' }));
    expect(await receiver.post(Buffer.from(body, 'latin1'))).toEqual({
      code: '400',
      message: 'The body is not UTF-8',
    });
  });

  it('reads a body that is split in the middle of an emoji', async () => {
    const receiver = await startReceiver({ encryptionKey: '' });
    const body = Buffer.from(
      JSON.stringify(receiver.sender.envelope('CREATE_USER', { username: 'a😊' })),
    );
    const cut = body.indexOf('😊') + 2;
    const connection = await rawConnection(receiver.origin);
    // Each HTTP chunk reaches the receiver on its own, however TCP packs them.
    await connection.write(callbackHead(SECRETS.token, 'Transfer-Encoding: chunked'));
    for (const part of [body.subarray(0, cut), body.subarray(cut), Buffer.alloc(0)]) {
      await connection.write(
        Buffer.concat([Buffer.from(`${part.length.toString(16)}\r\n`), part, Buffer.from('\r\n')]),
      );
    }
    await eventually(() => expect(connection.received).toContain('"code":"200"'));
    expect(await receiver.list('/users')).toMatchObject([{ username: 'a😊' }]);
  });

  it('answers CHECK_URL with its string, and stores nothing', async () => {
    for (const text of ['2dY3xkQ9', 'abcdefghijklmnop&rest', '{"id":1}']) {
      expect((await receiver.send('CHECK_URL', text)).data).toBe(text);
    }
    expect(Object.values(await dump(receiver.databaseUrl)).flat()).toEqual([]);
  });

  it('refuses a type that it does not know', async () => {
    for (const type of ['CREATE_GROUP', 'constructor', '*', '']) {
      expect(await receiver.send(type, {})).toEqual({
        code: '400',
        message: `Unsupported event type: ${type}`,
      });
    }
  });

  it("serves both of Huawei's paths, or those that are set", async () => {
    const custom = await startReceiver({ callbackPath: 'hooks/oneaccess/, /b' });
    const check = (url: string) => receiver.senderWith({ url }).send('CHECK_URL', 'x');
    for (const url of [
      `${receiver.origin}/gcm/callback`,
      `${receiver.url}/?a=1`,
      `${custom.origin}/hooks/oneaccess`,
      `${custom.origin}/b`,
    ]) {
      expect((await check(url)).data).toBe('x');
    }
    await expect(check(custom.url)).rejects.toThrow('HTTP 404');
    expect(await (await fetch(receiver.url)).json()).toEqual({
      code: '400',
      message: 'The callback takes POST requests',
    });
  });
});

describe('limits', () => {
  const tooLarge = { code: '400', message: 'The body is larger than 1024 bytes' };

  it('takes a body of exactly the limit, and no more', async () => {
    const receiver = await startReceiver({ maxBody: '1kb' });
    const body = JSON.stringify(receiver.sender.envelope('CHECK_URL', 'x'));
    expect((await receiver.post(body.padEnd(1024))).code).toBe('200');
    expect(await receiver.post(body.padEnd(1025))).toEqual(tooLarge);
    expect(await receiver.post(body.padEnd(5_000_000))).toEqual(tooLarge);
  });

  it.each([
    ['Content-Length: 999999999', ''],
    ['Transfer-Encoding: chunked', `800\r\n${' '.repeat(2048)}\r\n`],
  ])('refuses an oversized body without waiting for its end (%s)', async (framing, start) => {
    const connection = await rawConnection((await startReceiver({ maxBody: 1024 })).origin);
    await connection.write(callbackHead(SECRETS.token, framing) + start);
    await eventually(() => expect(connection.received).toContain(JSON.stringify(tooLarge)));
  });

  it('takes nesting 32 deep, and no more', async () => {
    const nested = (depth: number) =>
      `{"username":"[[{{","a":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;
    await receiver.accept('CREATE_USER', nested(32));
    for (const depth of [33, 200_000]) {
      expect(await receiver.send('CREATE_USER', nested(depth))).toEqual({
        code: '400',
        message: 'data is nested more than 32 deep',
      });
    }
    expect((await receiver.post('['.repeat(1_000_000))).message).toBe(
      'The body is nested more than 32 deep',
    );
    expect((await receiver.post('"\\'.repeat(500_000))).message).toBe('The body is not valid JSON');
  });
});

describe('any input', () => {
  const SEEDED = { seed: 20261220, numRuns: 300 };

  it('gets a protocol answer for any bytes', async () => {
    const valid = { nonce: 'n', timestamp: 1, eventType: 'CREATE_USER', data: 'x', signature: 'y' };
    const bodies = fc.oneof(
      fc.uint8Array({ size: 'medium' }),
      fc.json(),
      fc
        .dictionary(fc.constantFrom(...Object.keys(valid)), fc.jsonValue())
        .map((fields) => JSON.stringify({ ...valid, ...fields })),
    );
    await fc.assert(
      fc.asyncProperty(bodies, async (body) => {
        expect(await receiver.post(body)).toEqual({
          code: expect.stringMatching(/^40[01]$/),
          message: expect.any(String),
        });
      }),
      SEEDED,
    );
  });

  it('never answers 500 to an authentic message', async () => {
    const odd = fc.constantFrom('__proto__', 'constructor', 'toString', 'then', 'length');
    const names = fc.oneof(
      odd,
      fc.constantFrom(
        'id',
        'username',
        'name',
        'code',
        'parentId',
        'disabled',
        'organizationIds',
        'password',
      ),
    );
    const values = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.jsonValue({ maxDepth: 2 }),
      fc.dictionary(odd, fc.jsonValue({ maxDepth: 1 })),
    );
    const types = ['CREATE', 'UPDATE', 'DELETE'].flatMap((verb) => [
      `${verb}_USER`,
      `${verb}_ORGANIZATION`,
    ]);
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...types),
        fc.dictionary(names, values, { maxKeys: 3 }),
        async (type, fields) => {
          const reply = await receiver.send(type, { id: 'a', username: 'a', name: 'a', ...fields });
          expect(['200', '400', '404']).toContain(reply.code);
        },
      ),
      SEEDED,
    );
  });
});

describe('ciphers', () => {
  it('handles ECB messages of 64 consecutive lengths', async () => {
    const receiver = await startReceiver({ algorithm: 'ECB' });
    for (const name of range(64).map((length) => 'n'.repeat(length + 1))) {
      expect((await receiver.send('CHECK_URL', name)).data).toBe(name);
      const id = await receiver.accept('CREATE_ORGANIZATION', { name });
      expect((await receiver.organization(id)).name).toBe(name);
    }
  });

  it.each(['ECB', 'GCM'])(
    'keeps every & of a name under %s with a 24-byte key',
    async (algorithm) => {
      const receiver = await startReceiver({ algorithm, encryptionKey: 'k'.repeat(24) });
      const id = await receiver.accept('CREATE_ORGANIZATION', { name: 'R&D & Ops' });
      expect((await receiver.organization(id)).name).toBe('R&D & Ops');
    },
  );

  it('strips a random prefix from a JSON message under GCM', async () => {
    const id = await receiver.accept('CREATE_USER', 'AbCdEfGhIjKlMnOp&{"username":"a&b"}');
    expect((await receiver.user(id)).username).toBe('a&b');
  });
});
