import { All, Controller, Get, HttpCode, Param, UseInterceptors } from '@nestjs/common';
import fc from 'fast-check';
import {
  Ssofy,
  SsofyModule,
  SsofyResponseInterceptor,
  ssofySignature,
  VerifiedSsofy,
  verifySsofySignature,
} from 'oneaccess-receiver/ssofy';
import { JSON_TYPE, refusal, SEEDED, serve, signatureError } from './support.js';

const secret = 'current-secret';
const DIALECTS = ['documented', 'php', 'node'];

const REPLIES = {
  object: { at: new Date(0), missing: undefined, ratio: NaN, count: 0 },
  nothing: undefined,
  text: 'confidential',
};

const controllers = DIALECTS.map((dialect) => {
  @Controller(dialect)
  @Ssofy({ dialect })
  @UseInterceptors(SsofyResponseInterceptor)
  class DialectController {
    @Get('reply/:kind')
    reply(@Param('kind') kind) {
      return REPLIES[kind];
    }

    @All('{*path}')
    @HttpCode(200)
    echo(@VerifiedSsofy('params') params) {
      return params;
    }
  }
  return DialectController;
});

let app;
beforeAll(async () => {
  app = await serve(SsofyModule.forRoot({ secrets: ['new-secret', secret] }), controllers);
});

/** Signs `params` for the dialect that the path starts with. */
function send(target, params, body?) {
  const path = target.split('?')[0];
  const { header } = ssofySignature({ path, params, secret, dialect: path.split('/')[1] });
  return app.send(target, { body, headers: { ...JSON_TYPE, signature: header } });
}

const hashOf = (params) => ssofySignature({ path: '/', params, secret, salt: 'SALT01' }).hash;
const nest = (depth) => '['.repeat(depth) + ']'.repeat(depth);

it.each(DIALECTS)('verifies what it signs, and no changed value, in the %s dialect', (dialect) =>
  fc.assert(
    fc.asyncProperty(fc.jsonValue({ stringUnit: 'binary' }), fc.string(), async (data, text) => {
      const params = { data, text };
      const body = JSON.stringify(params);
      fc.pre(!body.includes('"__proto__"'));
      expect((await send(`/${dialect}/t`, params, body)).status).toBe(200);
      const changed = JSON.stringify({ data, text: `${text}x` });
      const response = await send(`/${dialect}/t`, params, changed);
      expect(response).toMatchObject(refusal(400, 'INVALID_SIGNATURE'));
    }),
    SEEDED,
  ),
);

describe('the signer', () => {
  it.each([
    [1234567890123.25, '1234567890123.2'],
    [1234567890123.75, '1234567890123.8'],
    [0.9999999999999999, '1'],
    [99999999999999.9, '1.0E+14'],
    [-0.000012345, '-1.2345E-5'],
    [1700000000000000, '1700000000000000'],
  ])('writes %d as %s', (number, text) => {
    expect(hashOf([number])).toBe(hashOf([text]));
  });

  it('signs an object as JSON.stringify sends it', () => {
    expect(hashOf({ at: new Date(0), no: undefined })).toBe(hashOf(['1970-01-01T00:00:00.000Z']));
  });

  it.each([
    [{ salt: '12345' }, 'MALFORMED_SIGNATURE'],
    [{ salt: 'x'.repeat(33) }, 'MALFORMED_SIGNATURE'],
    [{ path: '/t?a=1' }, 'MALFORMED_INPUT'],
    [{ path: 'https://example.com/t' }, 'MALFORMED_INPUT'],
  ])('refuses %j', (input, code) => {
    const sign = () => ssofySignature({ path: '/t', params: {}, secret, ...input });
    expect(sign).toThrow(signatureError(code));
  });
});

describe('the guard', () => {
  it.each([
    ['/documented/t?k=1&k=false&k=x', { k: ['1', false, 'x'] }],
    ['/documented/t?constructor=a&f[b]=2', { constructor: 'a', 'f[b]': '2' }],
    ['/php/t?l[5]=a&l[]=b&+x+y[k.k][]=true', { l: { 5: 'a', 6: 'b' }, x_y: { 'k.k': ['true'] } }],
    ['/documented/t/', {}],
    ['/php/x/../t', {}],
    ['/node/{t}?', {}],
  ])('reads %s', async (target, params) => {
    const { status, bytes } = await send(target, params);
    expect([status, bytes.toString()]).toEqual([200, JSON.stringify(params)]);
  });

  it.each([
    ['/php/t?k=1&k[a]=2', undefined, 'UNSIGNED_INPUT'],
    ['/php/t?k[a]=1&k=2', undefined, 'UNSIGNED_INPUT'],
    ['/php/t?a.b=1&a_b=2', undefined, 'UNSIGNED_INPUT'],
    ['/php/t?=dropped', undefined, 'MALFORMED_INPUT'],
    ['/php/t?a[__proto__][x]=1', undefined, 'MALFORMED_INPUT'],
    [`/php/t?a${'[]'.repeat(5000)}=1`, undefined, 'MALFORMED_INPUT'],
    ['/node/x/../t', undefined, 'UNSIGNED_INPUT'],
    ['/node/x/%2E%2e/t', undefined, 'UNSIGNED_INPUT'],
    ['/documented/t?a=1', '{"a":null}', 'UNSIGNED_INPUT'],
    ['/documented/t?__proto__=1', undefined, 'MALFORMED_INPUT'],
    ['/documented/t', '{"a":{"__proto__":{}}}', 'MALFORMED_INPUT'],
    ['/documented/t', '[1e999]', 'MALFORMED_INPUT'],
    ['/documented/t', '["\\ud800"]', 'MALFORMED_INPUT'],
  ])('refuses unsigned or malformed input (%#)', async (target, body, code) => {
    expect(await send(target, {}, body)).toMatchObject(refusal(400, code));
  });

  it('takes 32 levels of nesting and no more', async () => {
    const post = (depth) => send('/documented/t', {}, nest(depth));
    expect((await post(32)).status).toBe(200);
    expect(await post(33)).toMatchObject(refusal(400, 'MALFORMED_INPUT', 'deeper than 32'));
    expect(await post(40_000)).toMatchObject(refusal(400, 'MALFORMED_INPUT', 'deeper than 32'));
  });

  it.each(['text', 'raw'])('refuses a body from the %s parser', async (parser) => {
    const other = await serve(SsofyModule.forRoot({ secrets: secret }), controllers, {
      configure: (nest) => nest.useBodyParser(parser, { type: () => true }),
    });
    const { header } = ssofySignature({ path: '/php/t', params: {}, secret });
    const response = await other.send('/php/t', { body: 'x', headers: { signature: header } });
    expect(response).toMatchObject(refusal(400, 'UNREADABLE_BODY'));
  });
});

describe('responses', () => {
  it.each(['object', 'nothing'])('are signed as parsed, with a fresh salt: %s', async (kind) => {
    const path = `/documented/reply/${kind}`;
    const replies = [await send(`${path}?q=1`, { q: 1 }), await send(path, {})];
    const [first, second] = replies.map(({ json = {}, headers }) =>
      verifySsofySignature({ path, params: json, header: headers.signature, secrets: secret }),
    );
    expect(first.salt).not.toBe(second.salt);
  });

  it('go out unsigned when they are not JSON, which is logged without the body', async () => {
    app = await serve(SsofyModule.forRoot({ secrets: secret }), controllers);
    const { status, headers } = await send('/documented/reply/text', {});
    expect([status, headers.signature]).toEqual([200, undefined]);
    expect(app.errors).toEqual([expect.stringContaining('Only JSON can be signed')]);
    expect(app.errors.join()).not.toContain(REPLIES.text);
  });
});
