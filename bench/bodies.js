import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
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

export async function bodies() {
  const rows = [];
  for (const megabytes of [0, 1, 100, 1000, 3000]) rows.push(await upload(megabytes));
  printTable('Refusing a body, each on a fresh process.', rows);
}
