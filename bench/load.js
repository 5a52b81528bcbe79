import assert from 'node:assert/strict';
import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { decrypt, OneAccessSender } from 'oneaccess-receiver/protocol';

const secret = () => randomBytes(8).toString('hex');
export const KEYS = { token: secret(), signatureKey: secret(), encryptionKey: secret() };
const sender = new OneAccessSender({ url: '', ...KEYS });

/** Usernames are random, as the order of a real sync is no help to an index. */
function createRequest() {
  const username = secret();
  const body = JSON.stringify(
    sender.envelope('CREATE_USER', {
      username,
      name: '李伟',
      email: `${username}@example.com`,
      mobile: `138${randomInt(1e8)}`,
      organizationId: `org-${username.slice(0, 2)}`,
      disabled: false,
      password: secret(),
      title: 'Engineer',
    }),
  );
  return `POST /callback HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer ${KEYS.token}\r\nContent-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
}

/**
 * Sends distinct creates over bare sockets, each connection waiting for its reply. They are signed
 * before the clock starts and checked after it stops, to leave the processor to the server.
 */
export async function sendCreates(port, count, connections) {
  const requests = Array.from({ length: count }, createRequest);
  const sockets = Array.from({ length: connections }, () =>
    connect(port, '127.0.0.1').setNoDelay(),
  );
  await Promise.all(sockets.map((socket) => once(socket, 'connect')));
  const [replies, latencies] = [[], []];

  const startedAt = performance.now();
  await Promise.all(
    sockets.map(async (socket) => {
      socket.setTimeout(30_000, () => socket.destroy(new Error('The server stopped answering')));
      for (let request = requests.pop(); request; request = requests.pop()) {
        const sentAt = performance.now();
        socket.write(request);
        let reply = '';
        while (!reply.endsWith('}')) reply += await once(socket, 'data');
        latencies.push(performance.now() - sentAt);
        replies.push(reply);
      }
      socket.destroy();
    }),
  );
  const seconds = (performance.now() - startedAt) / 1000;

  const ids = replies.map(idIn);
  assert.equal(new Set(ids).size, count);
  return {
    ids,
    rate: count / seconds,
    p50: quantile(latencies, 0.5),
    p99: quantile(latencies, 0.99),
  };
}

function idIn(response) {
  const { code, message, data } = JSON.parse(response.slice(response.indexOf('\r\n\r\n')));
  assert.equal(code, '200', message);
  return JSON.parse(decrypt(data, { algorithm: 'GCM', key: KEYS.encryptionKey })).id;
}

export function quantile(values, fraction) {
  return values.toSorted((left, right) => left - right)[Math.floor(values.length * fraction)];
}

export const median = (values) => quantile(values, 0.5);
