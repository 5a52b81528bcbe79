// The limit: it verifies, decrypts and answers, and stores nothing.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { announce, openEvent, replyWith } from './open-event.js';

const server = createServer((request, response) => {
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    openEvent(request.headers.authorization, JSON.parse(Buffer.concat(chunks)));
    response.end(JSON.stringify(replyWith(randomUUID())));
  });
});
server.listen(0, '127.0.0.1', () => announce(server));
