import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * One loopback address in front of a server's URL, as a DNS name is: `pointTo` moves new
 * connections, and leaves the open ones where they are.
 */
export async function startRelay(target) {
  const sockets = new Set();
  const server = createServer((near) => {
    const far = connect(Number(new URL(target).port), '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.setNoDelay());
      from.on('error', () => to.destroy()).on('close', () => sockets.delete(from));
      from.pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: Object.assign(new URL(target), { port: server.address().port }).href,
    pointTo: (url) => (target = url),
    silence: () => sockets.forEach((socket) => socket.unpipe()),
    close: () => (server.close(), sockets.forEach((socket) => socket.destroy())),
  };
}
