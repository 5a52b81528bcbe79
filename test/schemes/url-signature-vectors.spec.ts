import { All, Controller, HttpCode } from '@nestjs/common';
import {
  responseHash,
  signUrl,
  UrlSignature,
  UrlSignatureModule,
  VerifiedUrlSignature,
  verifyResponseHash,
  verifyUrl,
} from 'oneaccess-receiver/url-signature';
import { loadVectors, refusal, serve, signatureError } from './support.js';

const vectors = loadVectors('url-signature').map((vector) => ({
  ...vector,
  algorithm: vector.hash,
  body: vector.body ?? Buffer.from(vector.bodyBase64, 'base64'),
}));

/** What the Go package signs and we refuse on purpose, and a path that both refuse. */
const REFUSED = {
  'empty path': ['tilde', 'plain'],
  'invalid UTF-8 byte': ['tilde', 'plain'],
  'malformed escape: pair dropped': ['tilde', 'plain'],
  'semicolon: pair dropped (Go 1.17+)': ['tilde', 'plain'],
  'path: malformed escape': ['tilde', 'plain'],
  userinfo: ['tilde', 'plain'],
  fragment: ['tilde', 'plain'],
  'caller-supplied private is overwritten': ['tilde', 'plain'],
  'caller-supplied bodyhash kept when there is no body': ['plain'],
  'caller-supplied bodyhash overwritten when there is a body': ['plain'],
};

/** Where our verdict is not the Go validator's: it searches the text, and we parse it. */
const OUR_VERDICT = {
  'validate (tilde): first': true,
  'validate (tilde): middle': true,
  'validate (tilde): trailing ampersand': true,
  'validate (tilde): name sent as %7Esign': true,
  'validate (tilde): second signature and parameter appended': false,
  'validate (tilde): unsigned pair with semicolon inserted': false,
  'validate (tilde): unsigned pair with bad escape inserted': false,
};

const requests = vectors
  .filter(({ kind }) => kind === 'request')
  .flatMap((vector) =>
    ['tilde', 'plain'].map((names) => ({ ...vector, ...vector.expected[names], names })),
  );
const refused = requests.filter(({ name, names }) => REFUSED[name]?.includes(names));
const accepted = requests.filter((vector) => !refused.includes(vector));
const validations = vectors.filter(({ kind }) => kind === 'validate');

const verdictOf = ({ name, expected }) => OUR_VERDICT[name] ?? expected.goValidatorAccepts;
const originOf = ({ url }) => /^https?:\/\/[^/?]+/.exec(url)?.[0];

/** What Go's client sent, with the signature under the name set being tested. */
function targetOf({ expected, names, signature }) {
  const name = names === 'tilde' ? '~sign' : 'sign';
  return expected.tilde.requestTarget.replace(/~sign=\w+$/, `${name}=${signature}`);
}

describe('through the functions', () => {
  it.each(accepted)('signs and verifies: $name ($names)', async (vector) => {
    const url = signUrl(vector);
    expect(url).toMatch(new RegExp(`[?&]~?sign=${vector.signature}$`));
    const facts = await verifyUrl({ ...vector, url, privateKeys: vector.privateKey });
    expect(facts.signature).toBe(vector.signature);
  });

  it.each(refused)('refuses to sign: $name ($names)', (vector) => {
    expect(() => signUrl(vector)).toThrow(signatureError('MALFORMED_INPUT'));
  });

  it.each(validations)('$name', async (vector) => {
    const outcome = await verifyUrl({ ...vector, privateKeys: vector.privateKey }).then(
      () => 'accepted',
      (error) => error.name,
    );
    expect(outcome).toBe(verdictOf(vector) ? 'accepted' : 'SignatureError');
  });

  it.each(vectors.filter(({ kind }) => kind.startsWith('response')))('$name', (vector) => {
    const { hash } = vector.expected;
    expect(responseHash(vector)).toBe(hash);
    expect(() => verifyResponseHash({ ...vector, hash })).not.toThrow();
    expect(() => verifyResponseHash({ ...vector, hash, body: 'changed' })).toThrow(
      signatureError('INVALID_SIGNATURE'),
    );
  });
});

describe('through HTTP', () => {
  @Controller()
  class AnyPathController {
    @All('{*path}')
    @HttpCode(200)
    @UrlSignature()
    run(@VerifiedUrlSignature() facts) {
      return facts;
    }
  }

  const apps = new Map();

  async function send(vector, target) {
    const { names, algorithm, privateKey: privateKeys, method, body } = vector;
    const options = { origin: originOf(vector), names, algorithm, privateKeys };
    const key = JSON.stringify(options);
    if (!apps.has(key)) {
      const configure = (nest) => nest.useBodyParser('raw', { type: () => true });
      const module = UrlSignatureModule.forRoot(options);
      apps.set(key, await serve(module, [AnyPathController], { configure }));
    }
    // Node's HTTP parser turns away a raw space or non-ASCII byte, so clients escape them.
    const escaped = target.replace(/[^!-~]+/g, encodeURIComponent);
    return apps.get(key).send(escaped, { method, body });
  }

  it.each(accepted.filter(originOf))('accepts: $name ($names)', async (vector) => {
    const { signature } = vector;
    expect(await send(vector, targetOf(vector))).toMatchObject({
      status: 200,
      json: { signature },
    });
  });

  const withBadQuery = refused.filter(({ name }) => !/path|userinfo|fragment/.test(name));
  it.each(withBadQuery)('refuses: $name ($names)', async (vector) => {
    expect(await send(vector, targetOf(vector))).toMatchObject(refusal(401, 'MALFORMED_INPUT'));
  });

  it.each(validations)('$name', async (vector) => {
    const { status } = await send(vector, vector.url.slice(originOf(vector)!.length));
    expect(status).toBe(verdictOf(vector) ? 200 : 401);
  });
});
