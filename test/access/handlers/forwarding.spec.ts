import { once } from 'node:events';
import { createServer } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { afterTest } from '../../support/cleanup.js';
import { drained, operate, statusOf } from '../../support/deliveries.js';
import { setVariables } from '../../support/host.js';
import { startMock } from '../../support/http.js';
import { startReceiver } from '../../support/receiver.js';
import { eventually, range } from '../../support/wait.js';

const [secret, previousSecret] = [1, 2].map((byte) =>
  Buffer.alloc(32, byte).toString('base64'),
) as [string, string];

it('sends each target its own events, verifiable under either secret', async () => {
  const received: Record<string, string[]> = { '/all': [], '/leavers': [] };
  const origin = await startMock((body, { url, headers }, response) => {
    const [event]: any[] = [secret, previousSecret].map((key) =>
      new Webhook(key).verify(body, headers as any),
    );
    received[url!]!.push(event.type);
    response.end();
  });
  const receiver = await startReceiver({
    forwardUrl: `${origin}/all`,
    forwardSecret: secret,
    forwardSecretPrevious: previousSecret,
    handlers: [
      {
        name: 'crm',
        on: 'USER_DEACTIVATED',
        concurrency: 4,
        forward: { url: `${origin}/leavers`, secret, previousSecret },
      },
    ],
  });
  await receiver.accept('DELETE_USER', {
    id: await receiver.accept('CREATE_USER', { username: 'a' }),
  });
  await drained(receiver);
  expect(received).toEqual({ '/all': ['CREATE_USER', 'DELETE_USER'], '/leavers': ['DELETE_USER'] });
});

it.each([
  [429, () => '600', 10],
  [503, () => new Date(Date.now() + 600_000).toUTCString(), 10],
  [429, () => '9'.repeat(400), 60],
  [410, () => '', undefined],
])('leaves the whole target alone after %d', async (status, retryAfter, minutes) => {
  let requests = 0;
  const forwardUrl = await startMock((_, __, response) =>
    response.writeHead((requests += 1) === 1 ? status : 204, { 'retry-after': retryAfter() }).end(),
  );
  const receiver = await startReceiver({ forwardUrl, forwardSecret: secret, retrySchedule: '1ms' });
  await operate(receiver, 'forward', 'pause');
  await Promise.all(range(20).map((n) => receiver.accept('DELETE_USER', { id: `${n}` })));
  await operate(receiver, 'forward', 'resume');
  await eventually(async () =>
    expect((await receiver.list('/deliveries'))[0].lastError).toContain(`${status}`),
  );
  for (const id of 'abc') await receiver.accept('DELETE_USER', { id });

  const { heldUntil, pausedReason, pending } = await statusOf(receiver, 'forward');
  expect([requests, pending]).toEqual([1, 23]);
  if (minutes) expect((Date.parse(heldUntil) - Date.now()) / 60_000).toBeCloseTo(minutes, 0);
  else expect(pausedReason).toBe('FORWARD_URL answered HTTP 410');
  await operate(receiver, 'forward', 'resume');
  await drained(receiver);
  expect(requests).toBe(24);
});

it('goes through the proxy, except to what NO_PROXY names', async () => {
  const [direct, proxied] = [[] as unknown[], [] as unknown[]];
  const noting = (urls: unknown[]) =>
    startMock((_, { url }, response) => (urls.push(url), response.end()));
  const [exempt, proxy] = [await noting(direct), await noting(proxied)];
  const tunnel = createServer().on(
    'connect',
    ({ url }, socket) => (proxied.push(url), socket.end('HTTP/1.1 403 No\r\n\r\n')),
  );
  await once(tunnel.listen(0, '127.0.0.1'), 'listening');
  afterTest(() => tunnel.close());
  const secure = `http://127.0.0.1:${(tunnel.address() as any).port}`;
  setVariables({ HTTP_PROXY: proxy, HTTPS_PROXY: secure, NO_PROXY: new URL(exempt).host });
  const urls = [`${exempt}/a`, 'http://127.0.0.1:10080/b', 'https://127.0.0.1:10080/c'];
  const receiver = await startReceiver({
    handlers: urls.map((url) => ({ name: url, on: '*', forward: { url, secret } })),
  });
  await receiver.accept('DELETE_USER', { id: 'a' });
  await eventually(() =>
    expect([direct, proxied.toSorted()]).toEqual([['/a'], ['127.0.0.1:10080', urls[1]]]),
  );
});

it.each([
  [
    { forwardUrl: 'http://127.0.0.1/a,http://127.0.0.1/b', forwardSecret: secret },
    'several targets',
  ],
  [{ forward: { url: 'http://127.0.0.1/' } }, 'forward.secret that must be Base64'],
  [{ forward: { secret } }, 'forward.url that must be an http'],
  [{ forward: { url: 'http://127.0.0.1/', secret, previous: secret } }, 'forward.previous;'],
  [{ forward: {}, handle() {} }, 'both forward and handle'],
])('refuses %j at start', async (given: any, message) => {
  const options = given.forward ? { handlers: [{ name: 'a', on: '*', ...given }] } : given;
  await expect(startReceiver(options)).rejects.toThrow(message);
});
