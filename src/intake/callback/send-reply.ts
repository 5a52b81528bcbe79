import type { ServerResponse } from 'node:http';
import type { Reply } from '../../protocol/envelope.js';

/** Writes to the response itself, where no interceptor of a host application can reshape it. */
export function sendReply(response: ServerResponse, reply: Reply): void {
  if (response.headersSent) return;
  response.statusCode = 200;
  response.setHeader('content-type', 'application/json; charset=utf-8');
  response.end(JSON.stringify(reply));
}
