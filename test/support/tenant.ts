import type { ServerResponse } from 'node:http';
import { startMock } from './http.js';

export const CLIENT = { clientId: 'client', clientSecret: 'hush/hush+&1', applicationId: 'app-1' };

export const account = (name: string, more = {}) => ({
  id: `their-${name}`,
  account_name: name,
  account_type: 'BASIC_ACCOUNT',
  name,
  disabled: false,
  org_id: null,
  ...more,
});

export const organization = (code: string, more = {}) => ({
  org_id: `their-${code}`,
  org_code: code,
  name: code,
  parent_id: null,
  ...more,
});

/** A stand-in for the management API, as Huawei or Bamboocloud documents it. */
export async function startTenant(usernames: string[], codes: string[] = [], vendor = 'huawei') {
  const tenant = {
    accounts: usernames.map((name) => account(name)) as any[],
    organizations: codes.map((code) => organization(code)) as any[],
    tokens: new Set<string>(),
    requests: [] as string[],
    /** How often the first page of accounts has been asked for. */
    readings: 0,
    /** Called for each page of accounts. It may answer, or change the page that is about to go. */
    tamper: (() => undefined) as (page: any, offset: number, response: ServerResponse) => unknown,
  };
  const isHuawei = vendor === 'huawei';
  const apiUrl = await startMock(async (body, { method, url, headers }, response) => {
    const { pathname, searchParams } = new URL(url!, 'http://tenant');
    const reply = (status: number, value: object) =>
      response.writeHead(status).end(JSON.stringify(value));
    tenant.requests.push(`${method} ${pathname}`);
    if (pathname === '/api/v2/tenant/token') {
      const form = new URLSearchParams(body);
      const given = isHuawei
        ? `${form.get('client_id')}:${form.get('client_secret')}`
        : Buffer.from(headers.authorization?.slice(6) ?? '', 'base64').toString();
      if (
        given !== `${CLIENT.clientId}:${CLIENT.clientSecret}` ||
        form.get('grant_type') !== 'client_credentials'
      ) {
        return reply(400, { error_code: ' AUTH.1', error_msg: `凭证错误 ${body} ${given}` });
      }
      const access_token = `token-${tenant.requests.length}`;
      tenant.tokens.add(access_token);
      return reply(200, {
        access_token,
        token_type: isHuawei ? 'Bearer' : 'bearer',
        expires_in: 1800,
      });
    }
    if (!tenant.tokens.has(headers.authorization?.slice(7) ?? ''))
      return reply(isHuawei ? 401 : 400, { error: 'invalid_token' });
    if (!isHuawei && headers['content-type'] !== 'application/json; charset=utf-8')
      return reply(415, { error: 'unsupported_media_type' });
    const list = /^\/api\/v2\/tenant\/applications\/app-1\/(accounts|organizations)$/.exec(
      pathname,
    )?.[1];
    const [offset, limit] = ['offset', 'limit'].map((name) =>
      Number(searchParams.get(name) ?? NaN),
    ) as [number, number];
    if (!list || !(offset >= 0 && limit >= 10 && limit <= 100))
      return reply(400, { error_code: 'APP.1', error_msg: '应用不存在' });
    const page = {
      total: tenant[list].length,
      [list]: tenant[list].slice(offset * limit, (offset + 1) * limit),
    };
    if (list === 'accounts') {
      if (offset === 0) tenant.readings += 1;
      await tenant.tamper(page, offset, response);
    }
    if (!response.headersSent && !response.destroyed)
      reply(!isHuawei && list === 'organizations' ? 201 : 200, page);
  });
  const env = {
    ONEACCESS_API_URL: apiUrl,
    ONEACCESS_CLIENT_ID: CLIENT.clientId,
    ONEACCESS_CLIENT_SECRET: CLIENT.clientSecret,
    ONEACCESS_APPLICATION_ID: CLIENT.applicationId,
    // A run at the start would race with the test's own.
    ONEACCESS_RECONCILE_EVERY: 'off',
  };
  return Object.assign(tenant, { env, options: { apiUrl, ...CLIENT, reconcileEvery: 'off' } });
}
