import { jest } from '@jest/globals';

const STORAGE = ['typeorm', 'sqlite3'];
const COMMON = ['MemoryReplayStore', 'SignatureError'];

for (const name of STORAGE) {
  const refuse = () => {
    throw new Error(`${name} was loaded`);
  };
  jest.unstable_mockModule(name, refuse);
  jest.doMock(name, refuse);
}

it.each(STORAGE)('would notice %s being loaded', async (name) => {
  await expect(import(name)).rejects.toThrow(`${name} was loaded`);
});

it.each([
  ['openendpoints', 'OpenEndpoints', 'openEndpointsHash openEndpointsLink verifyOpenEndpoints'],
  [
    'url-signature',
    'UrlSignature',
    'signUrl verifyUrl responseHash verifyResponseHash UrlSignatureResponseInterceptor',
  ],
  ['ssofy', 'Ssofy', 'ssofySignature verifySsofySignature SsofyResponseInterceptor'],
])('%s loads without a database, and exports only what it promises', async (path, name, own) => {
  const entry = await import(`oneaccess-receiver/${path}`);
  const forNest = [name, `${name}Module`, `${name}Guard`, `Verified${name}`];
  expect(Object.keys(entry).sort()).toEqual([...COMMON, ...forNest, ...own.split(' ')].sort());
});
