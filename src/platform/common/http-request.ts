import http, { type IncomingMessage } from 'node:http';
import https, { type RequestOptions } from 'node:https';

/** An event for the request's agent, which Node does not tell while it is still connecting. */
export const GIVEN_UP = Symbol('given up');

export interface HttpRequest extends Omit<RequestOptions, 'timeout'> {
  body?: string;
  /** For the whole exchange: connecting, waiting for the response, and reading its body. */
  timeoutMs: number;
}

/**
 * Resolves with the response's head, and follows no redirect. If the time runs out or the signal is
 * aborted after that, it is the reading of the body that fails.
 *
 * It is not built on `fetch`, which refuses the ports that browsers block, such as 10080.
 */
export function httpRequest(
  url: string,
  { body, timeoutMs, signal, ...options }: HttpRequest,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const client = new URL(url).protocol === 'https:' ? https : http;
    const request = client.request(url, options);
    let response: IncomingMessage | undefined;

    const giveUp = (reason: Error): void => {
      // A request that is still waiting for a proxy's tunnel would report nothing by itself.
      reject(reason);
      request.emit(GIVEN_UP);
      (response ?? request).destroy(reason);
    };
    const abort = (): void => giveUp(signal?.reason as Error);
    const timer = setTimeout(() => giveUp(new Error(`Timed out after ${timeoutMs} ms`)), timeoutMs);
    signal?.addEventListener('abort', abort);

    request
      .on('response', (head) => resolve((response = head)))
      .on('error', reject)
      .on('close', () => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', abort);
        // So it ends after an answer that Node does not count as a response, such as HTTP 101.
        if (!response) reject(new Error('The connection closed without a response'));
      })
      .end(body);
  });
}

/** The wait that a response asks for, in milliseconds. */
export function retryAfterOf({ headers }: IncomingMessage): number | undefined {
  const text = headers['retry-after'] ?? '';
  // An HTTP date is in GMT even in the one form that names no zone: Sun Nov  6 08:49:37 1994.
  const date = text.replace(/:\d\d \d{4}$/, '$& GMT');
  const wait = /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(date) - Date.now();
  return wait >= 0 ? wait : undefined;
}
