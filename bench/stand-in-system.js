import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** A system with accounts, on loopback. Set `delayMs`, `callsASecond` or `isDown` to make it worse. */
export async function startSystem() {
  const [byId, byUsername] = [new Map(), new Map()];
  const system = {
    ...{ delayMs: 0, callsASecond: Infinity, isDown: false, calls: 0, refused: 0 },
    /** When each user's account was closed, by their id. */
    closedAt: new Map(),
    size: () => byId.size,
  };
  const functions = {
    list: () => [...byId.values()],
    find: ({ id, username }) => (username ? byUsername.get(username) : byId.get(id)),
    put({ id, username, email }) {
      const account = { id, username, email, active: true };
      byId.set(id, account);
      byUsername.set(username, account);
      return account;
    },
    close({ id }) {
      if (byId.get(id).active) system.closedAt.set(id, performance.now());
      byId.get(id).active = false;
    },
  };

  let taken = [];
  const server = createServer(async (request, response) => {
    const values = await json(request).catch(() => undefined);
    if (!values) return;
    system.calls += 1;
    taken = taken.filter((at) => at > performance.now() - 1000);
    if (system.isDown || taken.length >= system.callsASecond) {
      system.refused += 1;
      return response.writeHead(system.isDown ? 503 : 429).end('null');
    }
    taken.push(performance.now());
    if (system.delayMs) await sleep(system.delayMs);
    response.end(JSON.stringify(functions[request.url.slice(1)](...values) ?? null));
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return Object.assign(system, { url: `http://127.0.0.1:${server.address().port}` });
}
