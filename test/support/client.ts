import { OneAccessSender, type OneAccessSenderOptions } from '../../src/protocol/index.js';

export const SECRETS = {
  token: 'test-token-0123456789abcdefghijk',
  signatureKey: 'signature-key-16',
  encryptionKey: 'encrypting-key16',
  apiToken: 'test-api-token-0123456789',
  adminToken: 'test-admin-token-0123456789',
};

/** Talks to a receiver over HTTP, as OneAccess and as an application. */
export function clientOf(origin: string, keys: Partial<OneAccessSenderOptions> = {}) {
  const url = `${origin}/callback`;
  const senderWith = (changes: Partial<OneAccessSenderOptions>) =>
    new OneAccessSender({ url, ...SECRETS, ...keys, ...changes });
  const sender = senderWith({});

  async function api(
    path: string,
    { method = 'GET', token = SECRETS.adminToken, body = undefined as any } = {},
  ) {
    const headers = { authorization: `Bearer ${token}` };
    const response = await fetch(`${origin}/api/v1${path}`, {
      method,
      headers,
      body: body && JSON.stringify(body),
    });
    return { status: response.status, body: (await response.json()) as any };
  }

  /** Every item of a list, page by page. */
  async function list(path: string, limit = 1000) {
    const items: any[] = [];
    for (let cursor = ''; ;) {
      const { status, body } = await api(
        `${path}${path.includes('?') ? '&' : '?'}limit=${limit}${cursor}`,
      );
      expect(status).toBe(200);
      items.push(...body.items);
      if (!body.nextCursor) return items;
      cursor = `&cursor=${body.nextCursor}`;
    }
  }

  return {
    origin,
    url,
    sender,
    senderWith,
    api,
    list,
    send: sender.send.bind(sender),
    metrics: async () => {
      const headers = { authorization: `Bearer ${SECRETS.apiToken}` };
      return (await fetch(`${origin}/metrics`, { headers })).text();
    },
    user: async (id: string) => (await api(`/users/${encodeURIComponent(id)}`)).body,
    organization: async (id: string) => (await api(`/organizations/${id}`)).body,

    /** Sends an event that must be accepted, and returns the id in the reply. */
    async accept(...event: Parameters<OneAccessSender['send']>) {
      const reply = await sender.send(...event);
      expect(reply).toMatchObject({ code: '200', message: 'success' });
      return reply.id!;
    },

    /** Posts any bytes, and returns the reply undecrypted. */
    async post(body: string | Uint8Array, headers: Record<string, string> = {}) {
      const response = await fetch(url, {
        method: 'POST',
        headers: { authorization: `Bearer ${keys.token ?? SECRETS.token}`, ...headers },
        body: Buffer.from(body),
      });
      expect(response.status).toBe(200);
      return (await response.json()) as any;
    },
  };
}

export type Client = ReturnType<typeof clientOf>;
