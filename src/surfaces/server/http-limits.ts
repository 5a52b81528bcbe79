import type { Server } from 'node:http';

export function limitConnections(server: Server): void {
  // Longer than a proxy's usual 60 s, so that it never reuses a connection that we are closing.
  server.keepAliveTimeout = 75_000;
  server.headersTimeout = 10_000;
  server.requestTimeout = 15_000;
  // How often the two limits above are checked. Node reads it when the server starts to listen.
  Object.assign(server, { connectionsCheckingInterval: 1000 });
}

/** Ends each connection after the request that it is serving, and all of them at the deadline. */
export function drainConnections(server: Server, deadlineMs: number): () => void {
  server.prependListener('request', (_, response) => response.setHeader('connection', 'close'));
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), deadlineMs);
  return () => {
    clearInterval(sweep);
    clearTimeout(deadline);
  };
}
