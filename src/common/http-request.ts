import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https, { type RequestOptions } from 'node:https';

export interface HttpRequest extends RequestOptions {
  body?: string;
  signal: AbortSignal;
}

/**
 * Resolves with the response's head, and follows no redirect. Not `fetch`, which refuses the ports
 * that browsers block, such as 10080.
 */
export async function httpRequest(
  url: string,
  { body, ...options }: HttpRequest,
): Promise<IncomingMessage> {
  const client = new URL(url).protocol === 'https:' ? https : http;
  // A failure after the head shows on the response, and must not be thrown here as well.
  const request = client.request(url, options).on('error', () => undefined);
  const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
  return response;
}

/** The wait that a response asks for, in milliseconds. */
export function retryAfterOf({ headers }: IncomingMessage): number | undefined {
  const text = headers['retry-after'] ?? '';
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return wait >= 0 ? wait : undefined;
}
