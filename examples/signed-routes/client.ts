import { openEndpointsLink } from 'oneaccess-receiver/openendpoints';
import { ssofySignature, verifySsofySignature } from 'oneaccess-receiver/ssofy';
import { signUrl, verifyResponseHash } from 'oneaccess-receiver/url-signature';
import { PARTNER_ID, type Settings, UNSUBSCRIBE } from './settings.js';

type Send = (url: string, init?: RequestInit) => Promise<Response>;

const JSON_TYPE = { 'Content-Type': 'application/json' };

/** Makes one signed call with each scheme, and checks the responses that are signed. */
export function callAll(settings: Settings, transport: Send = fetch): Promise<unknown[]> {
  const send: Send = async (url, init) => {
    const response = await transport(url, init);
    if (!response.ok) throw new Error(`${response.status}: ${await response.text()}`);
    return response;
  };
  return Promise.all([unsubscribe, placeOrder, findUser].map((call) => call(settings, send)));
}

async function unsubscribe({ origin, linkSecret }: Settings, send: Send): Promise<unknown> {
  const link = openEndpointsLink({
    ...UNSUBSCRIBE,
    url: `${origin}/unsubscribe`,
    parameters: { email: 'user@example.com', expires: new Date(Date.now() + 3_600_000) },
    secret: linkSecret,
  });
  return (await send(link)).json();
}

async function placeOrder({ origin, partnerKey }: Settings, send: Send): Promise<unknown> {
  const request = { method: 'POST', body: JSON.stringify({ sku: 'A-1', quantity: 2 }) };
  const url = `${origin}/orders?~key=${PARTNER_ID}`;
  const signedUrl = signUrl({ ...request, url, privateKey: partnerKey });
  const response = await send(signedUrl, { ...request, headers: JSON_TYPE });

  const body = await response.text();
  const hash = response.headers.get('X-Stretchr-Response-Hash');
  verifyResponseHash({ body, hash, publicKey: PARTNER_ID, privateKey: partnerKey });
  return JSON.parse(body);
}

async function findUser({ origin, ssofySecret }: Settings, send: Send): Promise<unknown> {
  const path = '/ssofy/user';
  const params = { id: '42' };
  const { header } = ssofySignature({ path, params, secret: ssofySecret });
  const response = await send(origin + path, {
    method: 'POST',
    body: JSON.stringify(params),
    headers: { ...JSON_TYPE, Signature: header },
  });

  return verifySsofySignature({
    path,
    params: await response.json(),
    header: response.headers.get('Signature'),
    secrets: ssofySecret,
  }).params;
}
