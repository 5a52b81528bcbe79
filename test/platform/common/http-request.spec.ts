import { execFileSync } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { text } from 'node:stream/consumers';
import { collectGarbage } from '../../../src/surfaces/cli/exit.js';
import { httpRequest, type HttpRequest } from '../../../src/platform/common/http-request.js';
import { proxyAgentFor } from '../../../src/platform/common/proxy-agent.js';
import { setVariables } from '../../support/host.js';
import { HALF_A_RESPONSE, startMock, startSilentServer } from '../../support/http.js';
import { eventually } from '../../support/wait.js';

const read = async (url: string, request: HttpRequest) => text(await httpRequest(url, request));

describe.each([
  ['a server that never answers', 'http', '', false],
  ['a body that never ends', 'http', HALF_A_RESPONSE, false],
  ['a TLS handshake that never ends', 'https', '', false],
  ['a proxy that never answers', 'http', '', true],
  ['a proxy that never opens the tunnel', 'https', '', true],
])('with %s', (_, protocol, greeting, isProxy) => {
  async function ask(request: HttpRequest) {
    const { origin, port, sockets } = await startSilentServer(greeting);
    setVariables(isProxy ? { HTTP_PROXY: origin, HTTPS_PROXY: origin } : {});
    const url = `${protocol}://127.0.0.1:${port}`;
    const outcome = read(url, { ...request, agent: proxyAgentFor(url) }).catch(String);
    await new Promise(setImmediate);
    collectGarbage();
    return { outcome, sockets };
  }

  it('gives up in time, although garbage is collected meanwhile', async () => {
    const { outcome, sockets } = await ask({
      timeoutMs: 300,
      signal: new AbortController().signal,
    });
    expect(await outcome).toBe('Error: Timed out after 300 ms');
    await eventually(() => expect(sockets.size).toBe(0));
  });

  it('gives up when its signal is aborted', async () => {
    const controller = new AbortController();
    const { outcome, sockets } = await ask({ timeoutMs: 60_000, signal: controller.signal });
    await eventually(() => expect(sockets.size).toBe(1));
    controller.abort(new Error('Shutting down'));
    expect(await outcome).toBe('Error: Shutting down');
    await eventually(() => expect(sockets.size).toBe(0));
  });
});

it('hangs up on a body that nobody waits for and that never ends', async () => {
  const { origin, sockets } = await startSilentServer(HALF_A_RESPONSE);
  (await httpRequest(origin, { timeoutMs: 1000 })).resume();
  expect(sockets.size).toBe(1);
  await eventually(() => expect(sockets.size).toBe(0));
});

it('fails at once if the server switches protocols', async () => {
  const { origin } = await startSilentServer(
    'HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n',
  );
  await expect(read(origin, { timeoutMs: 60_000 })).rejects.toThrow('without a response');
});

it('leaves nothing on a signal that outlives the request, and sends nothing once it is aborted', async () => {
  const bodies: string[] = [];
  const origin = await startMock((body, _, response) => (bodies.push(body), response.end('fine')));
  const controller = new AbortController();
  const request = { method: 'POST', body: 'a', timeoutMs: 60_000, signal: controller.signal };
  expect(await read(origin, request)).toBe('fine');
  await eventually(() => expect(getEventListeners(controller.signal, 'abort')).toEqual([]));
  controller.abort(new Error('Shutting down'));
  await expect(read(origin, request)).rejects.toThrow('Shutting down');
  expect(bodies).toEqual(['a']);
});

it.each([
  ['127.0.0.1:3128', 'http://127.0.0.1:3128/'],
  ['me:secret@localhost:3128', 'http://me:secret@localhost:3128/'],
  ['https://127.0.0.1:3128', 'https://127.0.0.1:3128/'],
])('reads HTTPS_PROXY=%s as %s', (HTTPS_PROXY, meant) => {
  setVariables({ HTTPS_PROXY });
  expect((proxyAgentFor('https://127.0.0.1') as any).proxy.href).toBe(meant);
});

// Only the choice is read: nothing connects to these hosts.
it.each([
  [
    'corp.example',
    ['corp.example', 'hr.corp.example:8443', 'HR.corp.example.'],
    ['mycorp.example'],
  ],
  ['.corp.example', ['corp.example', 'hr.corp.example'], ['corp.example.org']],
  ['*.Corp.example', ['hr.corp.example'], ['mycorp.example']],
  ['*-hr.example', ['cn-hr.example'], ['hr.example']],
  ['a.example, b.example. c.example,', ['a.example', 'b.example', 'c.example'], ['d.example']],
  ['corp.example:443', ['hr.corp.example'], ['corp.example:8443']],
  ['10.0.0.0/8', ['10.1.2.3:8443'], ['11.0.0.1', '10.example', '[::1]']],
  ['10.0.0.1,0.2', ['10.0.0.1'], ['110.0.0.1', '10.0.0.2']],
  ['::1', ['[::1]', '[0:0::1]:8443'], ['[::2]', '127.0.0.1']],
  ['[::1]:8443,[::2]', ['[::1]:8443', '[::2]'], ['[::1]']],
  ['fd00::/8', ['[fd12::1]'], ['[fe80::1]']],
  ['10.0.0.0/33,10.0.0.0/,10.0.0.0/x,.', [], ['10.0.0.1', 'corp.example']],
  ['*', ['corp.example', '10.0.0.1', '[::1]'], []],
])('with NO_PROXY=%s, goes straight to %j and not to %j', (NO_PROXY, direct, proxied) => {
  setVariables({ HTTPS_PROXY: '127.0.0.1:3128', NO_PROXY });
  expect([...direct, ...proxied].filter((host) => !proxyAgentFor(`https://${host}`))).toEqual(
    direct,
  );
});

it.each<[Record<string, string>, string | undefined]>([
  [{ ALL_PROXY: '127.0.0.1:1' }, '1'],
  [{ ALL_PROXY: 'socks5://127.0.0.1:1', HTTPS_PROXY: '127.0.0.1:2' }, '2'],
  [{ https_proxy: '127.0.0.1:1', HTTPS_PROXY: '127.0.0.1:2' }, '1'],
  [{ ALL_PROXY: 'socks5://127.0.0.1:1', no_proxy: '127.0.0.1' }, undefined],
  [{ HTTP_PROXY: '127.0.0.1:1' }, undefined],
  [{ npm_config_https_proxy: 'http://127.0.0.1:1', HTTPS_PROXY: '127.0.0.1:2' }, '2'],
])('with %j, takes the proxy at port %s for HTTPS', (variables, port) => {
  setVariables(variables);
  expect((proxyAgentFor('https://127.0.0.1') as any)?.proxy.port).toBe(port);
});

it('reads each form of date in Retry-After as GMT, in any time zone', () => {
  const dates = [
    'Sat, 06 Nov 2049 08:49:37 GMT',
    'Saturday, 06-Nov-49 08:49:37 GMT',
    'Sat Nov  6 08:49:37 2049',
  ];
  const program = `import { retryAfterOf } from './dist/src/platform/common/http-request.js';
    Date.now = () => Date.parse('2049-11-06T08:49:00Z');
    for (const date of process.argv.slice(1)) console.log(retryAfterOf({ headers: { 'retry-after': date } }));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', program, ...dates], {
    env: { TZ: 'Asia/Shanghai' },
  });
  expect(String(output)).toBe('37000\n'.repeat(3));
});
