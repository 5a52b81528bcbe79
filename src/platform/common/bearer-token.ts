import type { IncomingMessage } from 'node:http';

export function bearerTokenOf({ headers }: IncomingMessage): string | undefined {
  return /^bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
}
