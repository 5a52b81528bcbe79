import {
  All,
  ConflictException,
  Controller,
  Get,
  HttpCode,
  Param,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import {
  signUrl,
  UrlSignature,
  UrlSignatureModule,
  UrlSignatureResponseInterceptor,
  VerifiedUrlSignature,
  verifyResponseHash,
} from 'oneaccess-receiver/url-signature';
import { map } from 'rxjs';
import { JSON_TYPE, refusal, SEEDED, serve, signatureError, unixTime } from './support.js';

const origin = 'https://api.example.com/behind-proxy';
const privateKey = 'current-key';
const keys = { pub: ['old-key', privateKey], blank: '' };
const custom = { names: { signature: 'sig', publicKey: 'client' }, algorithm: 'sha256' };

const REPLIES = {
  object: () => ({ name: '<你好>' }),
  text: () => 'plain',
  nothing: () => undefined,
  error: () => Promise.reject(new ConflictException()),
  stream: () => new StreamableFile(Buffer.from('file')),
};

@Controller()
@UrlSignature()
@UseInterceptors(UrlSignatureResponseInterceptor)
class ApiController {
  @All('items{/*path}')
  @HttpCode(200)
  items(@VerifiedUrlSignature() facts) {
    return facts;
  }

  @Get('strict')
  @UrlSignature({ expiresParameter: 'until', refuseAmbiguous: true })
  strict() {}

  @Get('custom')
  @UrlSignature({ ...custom, responseHeader: 'X-Hash' })
  custom() {
    return 'custom';
  }

  @Get('reply/:kind')
  reply(@Param('kind') kind) {
    return REPLIES[kind]();
  }
}

const module = () =>
  UrlSignatureModule.forRoot({ origin: `${origin}/`, privateKeys: async (key) => keys[key] });
const start = (options?) => serve(module(), [ApiController], options);
const sign = (target, input?) =>
  signUrl({ method: 'GET', url: origin + target, privateKey, ...input }).slice(origin.length);

let app;
beforeAll(async () => {
  app = await start({ rawBody: true });
});

describe('signed URLs', () => {
  const text = fc.string({ unit: 'binary' });

  it('verify, and fail when the method, path, query or body changes', () =>
    fc.assert(
      fc.asyncProperty(text, text, text, async (name, value, content) => {
        const body = JSON.stringify({ content });
        const query = new URLSearchParams({ '~key': 'pub', [`_${name}`]: value });
        const target = sign(`/items?${query}`, { method: 'POST', body });
        const send = (path, init?) => app.send(path, { body, headers: JSON_TYPE, ...init });

        expect((await send(target)).status).toBe(200);
        for (const changed of [
          await send(target, { method: 'PUT' }),
          await send(target.replace('/items', '/items/1')),
          await send(target.replace('&~sign', 'x&~sign')),
          await send(target, { body: `${body} ` }),
        ]) {
          expect(changed).toMatchObject(refusal(401, 'INVALID_SIGNATURE'));
        }
      }),
      { ...SEEDED, numRuns: 25 },
    ));

  it.each(["/items/café's (1)", '/items/a|b^c', '/items/你好', '/items/a%2fb'])(
    'survive the escaping that fetch applies to %s',
    async (path) => {
      expect((await fetch(app.origin + sign(`${path}?~key=pub&q=a b'é`))).status).toBe(200);
    },
  );

  it('keep their spelling, and are signed once only', () => {
    const signed = sign('/items/你好?b=%7e&a=1');
    expect(signed).toMatch(/^\/items\/你好\?b=%7e&a=1&~sign=\w{40}$/);
    expect(() => sign(signed)).toThrow('already has "~sign"');
  });

  it('take single names and another digest', async () => {
    const text = `GET&${origin}/custom?client=pub&~private=${privateKey}`;
    const target = `/custom?client=pub&sig=${createHash('sha256').update(text).digest('hex')}`;
    expect(sign('/custom?client=pub', custom)).toBe(target);
    const { headers } = await app.send(target);
    const expected = createHash('sha256').update(`custom:pub:${privateKey}`).digest('hex');
    expect(headers['x-hash']).toBe(expected);
  });

  it.each([
    [`until=${unixTime(600)}`, { status: 200 }],
    [`until=${unixTime(-1)}`, refusal(401, 'EXPIRED')],
    [`until=${Date.now()}`, refusal(401, 'MALFORMED_INPUT', 'seconds')],
    [`until=${unixTime(600)}&until=${unixTime(-1)}`, refusal(401, 'MALFORMED_INPUT')],
    ['other=1', refusal(401, 'MISSING_PARAMETER', '"until"')],
  ])('obey their deadline (%#)', async (query, expected) => {
    expect(await app.send(sign(`/strict?~key=pub&${query}`))).toMatchObject(expected);
  });
});

describe('the key look-up', () => {
  it('tells the route the public key, and never the private one', async () => {
    const { json } = await app.send(sign('/items?~key=pub'));
    expect(json).toEqual({ publicKey: 'pub', signature: expect.stringMatching(/^\w{40}$/) });
  });

  it.each([
    ['a=1', 'MISSING_PARAMETER'],
    ['~key=other', 'UNKNOWN_KEY'],
    ['~key=blank', 'UNKNOWN_KEY'],
    ['~key=constructor', 'UNKNOWN_KEY'],
    ['~key=pub&~key=other', 'MALFORMED_INPUT'],
  ])('refuses %s', async (query, code) => {
    expect(await app.send(sign(`/items?${query}`))).toMatchObject(refusal(401, code));
  });
});

describe('bodies', () => {
  it.each([
    ['JSON without rawBody', {}, JSON_TYPE],
    ['a type with no parser', { rawBody: true }, { 'content-type': 'text/plain' }],
    ['chunks with no parser', { rawBody: true }, { 'transfer-encoding': 'chunked' }],
  ])('are not taken for empty: %s', async (_, options, headers) => {
    const { send } = await start(options);
    const response = await send(sign('/items?~key=pub', { method: 'POST' }), {
      body: '{}',
      headers,
    });
    expect(response).toMatchObject(refusal(401, 'UNREADABLE_BODY', 'rawBody: true'));
  });

  it('are hashed after decompression', async () => {
    const target = sign('/items?~key=pub', { method: 'POST', body: '{}' });
    const headers = { ...JSON_TYPE, 'content-encoding': 'gzip' };
    expect((await app.send(target, { body: gzipSync('{}'), headers })).status).toBe(200);
  });

  it('must be serialised before signing', () => {
    expect(() => sign('/items', { body: { a: 1 } })).toThrow('Serialise it first');
  });
});

describe('a different request with the same signature', () => {
  it('is refused with refuseAmbiguous, by the guard and by the signer', async () => {
    const target = `/strict?a=1%26b%3D2&~key=pub&until=${unixTime(600)}`;
    expect(await app.send(sign(target))).toMatchObject(refusal(401, 'MALFORMED_INPUT', 'ambig'));
    expect(() => sign(target, { refuseAmbiguous: true })).toThrow('ambiguous');
  });

  it('is always refused when it trades the body for its hash', async () => {
    const bodyHash = createHash('sha1').update('{}').digest('hex');
    const target = sign('/items?a=1&~key=pub', { body: '{}' });
    const response = await app.send(target.replace('a=1', `a=1%26~bodyhash%3D${bodyHash}`));
    expect(response).toMatchObject(refusal(401, 'MALFORMED_INPUT', '~bodyhash'));
  });

  it('is always refused when it moves a path segment', async () => {
    const response = await app.send(sign('/items/a/b|?~key=pub').replace('a/b', 'a%2Fb'));
    expect(response).toMatchObject(refusal(401, 'MALFORMED_INPUT', '%2F'));
  });
});

describe('responses', () => {
  async function fetchReply({ send }, kind, privateKey = 'old-key') {
    const { bytes, headers } = await send(sign(`/reply/${kind}?~key=pub`, { privateKey }));
    const hash = headers['x-stretchr-response-hash'];
    return { body: bytes, hash, publicKey: 'pub', privateKey };
  }

  it.each(['object', 'text', 'nothing', 'error'])(
    'are hashed with the key that the caller used: %s',
    async (kind) => {
      const reply = await fetchReply(app, kind);
      expect(() => verifyResponseHash(reply)).not.toThrow();
    },
  );

  it('are hashed as sent, after other interceptors and JSON settings', async () => {
    const wrap = { intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))) };
    const configure = (nest) => nest.useGlobalInterceptors(wrap).set('json spaces', 2);
    const reply = await fetchReply(await start({ configure }), 'object');
    expect(reply.body.toString()).toContain('\n  "data"');
    expect(() => verifyResponseHash(reply)).not.toThrow();
  });

  it('leave the hash of a cached body alone', async () => {
    const target = sign('/reply/text?~key=pub');
    const { etag } = (await app.send(target)).headers;
    const { status, headers } = await app.send(target, { headers: { 'if-none-match': etag } });
    expect([status, headers['x-stretchr-response-hash']]).toEqual([304, undefined]);
  });

  it('go out unsigned when streamed, which is logged and fails the check', async () => {
    const streaming = await start();
    const reply = await fetchReply(streaming, 'stream');
    expect(() => verifyResponseHash(reply)).toThrow(signatureError('MISSING_SIGNATURE'));
    expect(streaming.errors.join()).toContain('ApiController.reply was sent unsigned');
  });
});
