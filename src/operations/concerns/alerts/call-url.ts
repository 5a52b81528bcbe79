import { codeOf, messageOf } from '../../../platform/common/errors.js';
import {
  httpRequest,
  type HttpRequest,
  retryAfterOf,
} from '../../../platform/common/http-request.js';
import { proxyAgentFor } from '../../../platform/common/proxy-agent.js';

export const CALL_TIMEOUT_MS = 10_000;

const MAX_ANSWER_LENGTH = 65_536;

export interface Answer {
  status: number;
  text: string;
  retryAfterMs: number | undefined;
}

/** Calls a URL that is a credential. What it throws quotes no part of that URL. */
export async function callUrl(
  url: string,
  { headers, ...request }: Pick<HttpRequest, 'method' | 'body' | 'signal'> & { headers?: object },
): Promise<Answer> {
  try {
    const response = await httpRequest(url, {
      ...request,
      // The calls are rare, so no connection is kept for the next.
      headers: { ...headers, 'user-agent': 'oneaccess-receiver', connection: 'close' },
      agent: proxyAgentFor(url),
      timeoutMs: CALL_TIMEOUT_MS,
    });
    let text = '';
    for await (const chunk of response.setEncoding('utf8')) {
      text += String(chunk);
      if (text.length > MAX_ANSWER_LENGTH) break;
    }
    return { status: response.statusCode ?? 0, text, retryAfterMs: retryAfterOf(response) };
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- Node's own message names the host.
    throw new Error(codeOf(error) ?? messageOf(error, 0));
  }
}
