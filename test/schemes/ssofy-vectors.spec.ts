import { All, Controller, HttpCode, UseInterceptors } from '@nestjs/common';
import {
  Ssofy,
  SsofyModule,
  SsofyResponseInterceptor,
  ssofySignature,
  VerifiedSsofy,
  verifySsofySignature,
} from 'oneaccess-receiver/ssofy';
import { JSON_TYPE, loadVectors, refusal, serve, signatureError } from './support.js';

const vectors = loadVectors('ssofy');
const SDKS = ['node', 'php'];
const SERVERS = { node: 'express', php: 'laravel' };

/** What an SDK or a middleware accepts and we refuse on purpose, in every dialect. */
const REFUSED = {
  '__proto__ key with string': 'MALFORMED_INPUT',
  '__proto__ key with object': 'MALFORMED_INPUT',
  'top-level null': 'MALFORMED_INPUT',
  'top-level string': 'MALFORMED_INPUT',
  'verify: junk character in base64': 'MALFORMED_SIGNATURE',
  'verify: no salt': 'MALFORMED_SIGNATURE',
  'verify: empty salt': 'MALFORMED_SIGNATURE',
  'verify: 1-character salt': 'MALFORMED_SIGNATURE',
  'verify: 64-character salt': 'MALFORMED_SIGNATURE',
  'verify: numeric salt': 'MALFORMED_SIGNATURE',
  'middleware: same key in query and body, body signed': 'UNSIGNED_INPUT',
  'middleware: same key holds objects: no deep merge': 'UNSIGNED_INPUT',
  'middleware: GET repeated key': 'UNSIGNED_INPUT',
  'middleware: text body is unsigned': 'UNREADABLE_BODY',
};

/** PHP signs a spelling that parsed JSON no longer has. This is what we sign instead. */
const LOST_IN_PARSING = {
  'float zero and negative zero': '0|0|0',
  'exponent floats': '1.0E+21|1.0E-7|1.0E-5|1000000000000000|100000000000000|1.5E+300',
  'integers beyond 2^53': '9007199254740992|1.2345678901235E+19',
};

function casesOf(kind, dialects = SDKS) {
  return vectors
    .filter((vector) => vector.kind === kind)
    .flatMap((vector) =>
      dialects.map((dialect) => ({
        ...vector,
        dialect,
        path: (vector.url ?? vector.target).replace(/^https?:\/\/[^/]+|\?.*/g, ''),
        params: JSON.parse(vector.paramsJson ?? '{}'),
        secrets: vector.secret,
        sdk: vector.expected[dialect === 'node' ? 'node' : 'php'],
        server: vector.expected[SERVERS[dialect]],
        refusedAs: REFUSED[vector.name],
      })),
    );
}

const isLost = ({ name, dialect }) => dialect !== 'node' && name in LOST_IN_PARSING;
const generated = casesOf('generate', [...SDKS, 'documented']);
const reproduced = generated.filter((vector) => !vector.refusedAs && !isLost(vector));

describe('through the functions', () => {
  it.each(reproduced)('signs: $name ($dialect)', (vector) => {
    const { hash, header } = vector.sdk;
    expect(ssofySignature(vector)).toEqual({ hash, header, salt: vector.salt });
  });

  it.each(generated.filter(isLost))('cannot reproduce: $name ($dialect)', (vector) => {
    const { hash } = ssofySignature(vector);
    expect(hash).not.toBe(vector.sdk.hash);
    expect(hash).toBe(ssofySignature({ ...vector, params: [LOST_IN_PARSING[vector.name]] }).hash);
  });

  it.each(generated.filter(({ refusedAs }) => refusedAs))('refuses: $name ($dialect)', (vector) => {
    expect(() => ssofySignature(vector)).toThrow(signatureError(vector.refusedAs));
  });

  it.each(casesOf('verify'))('$name ($dialect)', (vector) => {
    const verify = () => verifySsofySignature(vector);
    if (vector.sdk && !vector.refusedAs) expect(verify).not.toThrow();
    else expect(verify).toThrow(signatureError(vector.refusedAs ?? expect.any(String)));
  });

  it.each(casesOf('response'))('$name ($dialect)', (vector) => {
    for (const response of Object.values<any>(vector.expected)) {
      const { header, body } = response;
      const verify = () => verifySsofySignature({ ...vector, header, params: JSON.parse(body) });
      if (response[`${vector.dialect}VerifierAccepts`]) expect(verify).not.toThrow();
      else expect(verify).toThrow(signatureError('INVALID_SIGNATURE'));
    }
  });
});

describe('through HTTP', () => {
  @Controller()
  class EchoController {
    @All('{*path}')
    @HttpCode(200)
    @Ssofy()
    @UseInterceptors(SsofyResponseInterceptor)
    run(@VerifiedSsofy('params') params) {
      return params;
    }
  }

  const apps = {};
  beforeAll(async () => {
    const secrets = [...new Set(vectors.map(({ secret }) => secret))];
    for (const dialect of [...SDKS, undefined]) {
      const module = SsofyModule.forRoot({ secrets, dialect });
      apps[dialect ?? 'documented'] = await serve(module, [EchoController]);
    }
  });

  function sendJson({ dialect, path, paramsJson }, signature) {
    return apps[dialect].send(path, { body: paramsJson, headers: { ...JSON_TYPE, signature } });
  }

  function sendRequest({ dialect, target, method, body, contentType, header }) {
    const headers = {
      ...(contentType && { 'content-type': contentType }),
      ...(header && { signature: header }),
    };
    return apps[dialect].send(target, { method, body, headers });
  }

  it("accepts the document's own request by default", async () => {
    const [vector] = casesOf('middleware', ['documented']);
    const { status, json } = await sendRequest(vector);
    expect(json).toEqual({ ...JSON.parse(vector.body), mood: 'happy', dummy: true });
    expect(status).toBe(200);
  });

  // The paths that a server reads differently from a signer are tested with the guard.
  const routable = reproduced.filter(({ path }) => /^(\/[\w-]+)+$/.test(path));
  it.each(routable)('accepts what the SDK signed: $name ($dialect)', async (vector) => {
    expect((await sendJson(vector, vector.sdk.header)).status).toBe(200);
  });

  it.each(casesOf('verify'))('$name ($dialect)', async (vector) => {
    const { status } = await sendJson(vector, vector.header);
    expect(status).toBe(vector.sdk && !vector.refusedAs ? 200 : 400);
  });

  it.each(casesOf('middleware'))('$name ($dialect)', async (vector) => {
    const hasUnsignedQuery = vector.dialect === 'node' && vector.target.includes('?');
    const code = hasUnsignedQuery ? 'UNSIGNED_INPUT' : vector.refusedAs;
    const expected = code ? refusal(400, code) : { status: vector.server.status };
    expect(await sendRequest(vector)).toMatchObject(expected);
  });

  it.each(casesOf('response'))('signs its own $name ($dialect)', async (vector) => {
    const { headers, bytes } = await sendJson(vector, ssofySignature(vector).header);
    expect(bytes.toString()).toBe(vector.server.body);
    expect(() => verifySsofySignature({ ...vector, header: headers.signature })).not.toThrow();
  });
});
