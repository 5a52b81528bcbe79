import { All, Controller, HttpCode } from '@nestjs/common';
import multer from 'multer';
import {
  OpenEndpoints,
  openEndpointsHash,
  openEndpointsLink,
  OpenEndpointsModule,
  VerifiedOpenEndpoints,
  verifyOpenEndpoints,
} from 'oneaccess-receiver/openendpoints';
import { loadVectors, serve, signatureError } from './support.js';

const vectors = loadVectors('openendpoints');

/** `status` is there where ours is not the vendor's, on purpose. */
const REFUSED = {
  'missing without default': { code: 'MISSING_PARAMETER' },
  'names are case-sensitive': { code: 'MISSING_PARAMETER' },
  'environment in upper case': { code: 'UNKNOWN_ENVIRONMENT' },
  'environment empty': { code: 'UNKNOWN_ENVIRONMENT' },
  'malformed escape': { code: 'MALFORMED_INPUT', status: 400 },
  'invalid UTF-8': { code: 'MALFORMED_INPUT', status: 400 },
  'hash wrong': { code: 'INVALID_SIGNATURE' },
  'hash empty': { code: 'MISSING_SIGNATURE' },
  'hash repeated, first wins': { code: 'MALFORMED_SIGNATURE', status: 401 },
};
const accepted = vectors.filter(({ name }) => !(name in REFUSED));
const refused = vectors.filter(({ name }) => name in REFUSED);

function optionsOf({ endpoint, includeInHash, defaults, multipleValueSeparator, secretKeys }) {
  const separator = multipleValueSeparator;
  return { endpoint, includeInHash, defaults, separator, secrets: secretKeys };
}

function targetOf({ request: { target }, expected }) {
  if (target.includes('hash=') || !expected?.hashes) return target;
  return `${target}${target.includes('?') ? '&' : '?'}hash=${expected.hashes[0]}`;
}

describe('through the functions', () => {
  it.each(vectors.filter(({ expected }) => expected?.hashes))('hashes: $name', (vector) => {
    const { endpoint, includeInHash, secretKeys, expected } = vector;
    const values = includeInHash.map((name) => expected.values[name]);
    const hashes = secretKeys.map((secret) =>
      openEndpointsHash({ endpoint, values, environment: expected.environment, secret }),
    );
    expect(hashes).toEqual(expected.hashes);
  });

  it.each(accepted.filter(({ request }) => !request.body))(
    'builds and verifies a link: $name',
    async (vector) => {
      const { environment, values, hashes } = vector.expected;
      const url = `https://example.com${vector.request.target}`;
      const link = openEndpointsLink({ ...optionsOf(vector), url, secret: vector.secretKeys[0] });
      expect(new URL(link).searchParams.getAll('hash')).toEqual([hashes[0]]);
      const facts = await verifyOpenEndpoints({ ...optionsOf(vector), url: targetOf(vector) });
      expect([facts.environment, facts.values]).toEqual([environment, values]);
    },
  );

  it.each(refused)('refuses: $name', async (vector) => {
    await expect(
      verifyOpenEndpoints({ ...optionsOf(vector), url: targetOf(vector) }),
    ).rejects.toEqual(signatureError(REFUSED[vector.name].code));
  });
});

describe('through HTTP', () => {
  let app;

  beforeAll(async () => {
    const controllers = vectors.map((vector, index) => {
      @Controller(`${index}/app`)
      class VectorController {
        @All(vector.endpoint)
        @HttpCode(200)
        @OpenEndpoints({ ...optionsOf(vector), endpoint: undefined })
        run(@VerifiedOpenEndpoints() facts) {
          return facts;
        }
      }
      return VectorController;
    });
    app = await serve(OpenEndpointsModule.forRoot({ secrets: 'overridden' }), controllers, {
      configure: (nest) => nest.use(multer().any()),
    });
  });

  function send(vector) {
    const { method, body, contentType } = vector.request;
    const headers = contentType && { 'content-type': contentType };
    return app.send(`/${vectors.indexOf(vector)}${targetOf(vector)}`, { method, body, headers });
  }

  it.each(accepted)('accepts: $name', async (vector) => {
    const { environment, values, hashes, suppliedHash = hashes[0] } = vector.expected;
    const signature = suppliedHash.toLowerCase();
    const { status, json } = await send(vector);
    expect(json).toEqual({ endpoint: vector.endpoint, environment, values, signature });
    expect(status).toBe(200);
  });

  it.each(refused)('refuses: $name', async (vector) => {
    const { code, status = vector.fromSourceReading.status } = REFUSED[vector.name];
    expect(await send(vector)).toMatchObject({ status, json: { errorCode: code } });
  });
});
