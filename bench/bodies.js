import assert from 'node:assert/strict';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import { OneAccessSender } from 'oneaccess-receiver/protocol';
import { KEYS } from './load.js';
import { newSqliteUrl, startOurs, until } from './servers.js';
import { printTable } from './table.js';

const CHUNK = `10000\r\n${'['.repeat(0x10000)}\r\n`;

/** Uploads nothing but `[`, with no Content-Length, and goes on to the end whatever the answer. */
async function upload(megabytes) {
  const server = await startOurs(newSqliteUrl());
  const socket = connect(server.port, '127.0.0.1');
  let answer = '';
  socket.on('data', (chunk) => (answer += chunk));
  socket.write(
    `POST /callback HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer ${KEYS.token}\r\nTransfer-Encoding: chunked\r\n\r\n`,
  );
  for (let sent = 0; sent < megabytes * 16; sent += 1) {
    if (!socket.write(CHUNK)) await once(socket, 'drain');
  }
  socket.write('0\r\n\r\n');
  const { code, message } = JSON.parse(await until(() => /\{.*\}/.exec(answer)));
  assert.equal(code, '400');
  socket.destroy();
  return { 'body MB': megabytes, answer: message, 'peak MB': await server.stop() };
}

/** Valid creates of nearly the largest size, all at once. */
async function crowd(count) {
  const server = await startOurs(newSqliteUrl());
  const sender = new OneAccessSender({ url: '', ...KEYS });
  const bodies = Array.from({ length: count }, (_, n) =>
    Buffer.from(
      JSON.stringify(
        sender.envelope('CREATE_USER', { username: `u${n}`, notes: 'x'.repeat(780_000) }),
      ),
    ),
  );
  const headers = { authorization: `Bearer ${KEYS.token}` };
  const startedAt = performance.now();
  const answers = await Promise.all(
    bodies.map(async (body) => {
      const sent = request(`http://127.0.0.1:${server.port}/callback`, {
        method: 'POST',
        headers,
        agent: false,
      });
      const [response] = await once(sent.on('error', () => undefined).end(body), 'response');
      return (await json(response)).code;
    }),
  );
  const [stored, busy] = ['200', '500'].map((code) => answers.filter((one) => one === code).length);
  assert.equal(stored + busy, count);
  const seconds = (performance.now() - startedAt) / 1000;
  return { requests: count, stored, 'code 500': busy, seconds, 'peak MB': await server.stop() };
}

export async function bodies() {
  printTable('The largest body, many at once.', [await crowd(10), await crowd(1000)]);
  const rows = [];
  for (const megabytes of [0, 1, 100, 1000]) rows.push(await upload(megabytes));
  printTable('Refusing a body, each on a fresh process.', rows);
}
