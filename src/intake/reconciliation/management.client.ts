import type { Agent, IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../platform/common/errors.js';
import { httpRequest, type HttpRequest, retryAfterOf } from '../../platform/common/http-request.js';
import { isObject } from '../../platform/common/json.js';
import { proxyAgentFor } from '../../platform/common/proxy-agent.js';
import { excerpt, printable } from '../../platform/common/text.js';
import type { ManagementApi } from '../../platform/config/reconciliation.settings.js';
import { ListingError } from './listing.interface.js';

const TIMEOUT_MS = 15_000;
const RETRY_WAITS_MS = [250, 1000, 3000];
const MAX_RETRY_AFTER_MS = 30_000;
const MAX_ANSWER_BYTES = 10_000_000;

interface Answer {
  status: number;
  /** Empty unless it was a JSON object. */
  body: Record<string, unknown>;
}

/** Reads from OneAccess's management API. Its only POST is for a token. */
export class ManagementClient {
  private agent: Agent | undefined;
  private readonly basicCredentials: string;
  private token: string | undefined;
  /**
   * Huawei takes the credentials in the form, and Bamboocloud as HTTP Basic. Each way is tried in
   * turn, and once one has worked it is the only one used.
   */
  private signInStyles = ['form', 'basic'];

  constructor(
    private readonly api: ManagementApi,
    private readonly signal?: AbortSignal,
  ) {
    this.basicCredentials = Buffer.from(`${api.clientId}:${api.clientSecret}`).toString('base64');
  }

  /** @param path What follows the application's address, such as `accounts?offset=0&limit=100`. */
  async get(path: string): Promise<Answer['body']> {
    const fullPath = `/applications/${encodeURIComponent(this.api.applicationId)}/${path}`;
    const ask = (token: string): Promise<Answer> =>
      this.send(fullPath, {
        // Bamboocloud requires a Content-Type, although these requests have no body.
        headers: {
          authorization: `Bearer ${token}`,
          'content-type': 'application/json; charset=utf-8',
        },
      });
    let answer = await ask((this.token ??= await this.newToken()));
    // An expired token is a 400 on Bamboocloud, and Huawei does not say what it is.
    if ([400, 401, 403].includes(answer.status))
      answer = await ask((this.token = await this.newToken()));
    if (isSuccess(answer)) return answer.body;
    throw this.refusalError(path, answer, 'apiRefusedList');
  }

  private async newToken(): Promise<string> {
    const { clientId, clientSecret } = this.api;
    const refusals: Answer[] = [];
    for (const style of this.signInStyles) {
      const inForm =
        style === 'form' ? { client_id: clientId, client_secret: clientSecret } : undefined;
      const answer = await this.send('/token', {
        method: 'POST',
        headers: {
          'content-type': 'application/x-www-form-urlencoded',
          ...(!inForm && { authorization: `Basic ${this.basicCredentials}` }),
        },
        body: new URLSearchParams({ grant_type: 'client_credentials', ...inForm }).toString(),
      });
      const { access_token: token } = answer.body;
      if (isSuccess(answer) && typeof token === 'string') {
        this.signInStyles = [style];
        return token;
      }
      refusals.push(answer);
      if (isTransient(answer.status)) break;
    }
    throw this.refusalError('a token', refusals[0] as Answer, 'apiRefusedToken');
  }

  /** Tries again after a timeout, a broken connection, or a status that may pass, such as 503. */
  private async send(path: string, request: Omit<HttpRequest, 'timeoutMs'>): Promise<Answer> {
    for (let tries = 0; ; tries += 1) {
      let wait = RETRY_WAITS_MS[tries];
      try {
        // It is chosen here, so that a proxy that we cannot use is stored as the run's failure.
        this.agent ??= proxyAgentFor(this.api.url);
        const response = await httpRequest(`${this.api.url}/api/v2/tenant${path}`, {
          ...request,
          agent: this.agent,
          signal: this.signal,
          timeoutMs: TIMEOUT_MS,
        });
        const answer = { status: response.statusCode ?? 0, body: await bodyOf(response) };
        if (wait === undefined || !isTransient(answer.status)) return answer;
        wait = Math.min(retryAfterOf(response) ?? wait, MAX_RETRY_AFTER_MS);
      } catch (error) {
        if (wait === undefined) {
          throw new ListingError({
            code: 'apiSilent',
            cause: this.withoutSecrets(messageOf(error)),
          });
        }
      }
      await sleep(wait, undefined, { signal: this.signal });
    }
  }

  private refusalError(
    what: string,
    { status, body }: Answer,
    refusal: 'apiRefusedToken' | 'apiRefusedList',
  ): ListingError {
    const said = [body.error_code, body.error_msg, body.error, body.error_description].filter(
      (part) => typeof part === 'string',
    );
    const detail = said.length > 0 ? ` (${this.withoutSecrets(said.join(' ').trim())})` : '';
    const isRedirect = status >= 300 && status < 400;
    const code = isRedirect ? 'apiRedirected' : isTransient(status) ? 'apiBusy' : refusal;
    return new ListingError({ code, status, what, detail });
  }

  /** A server may quote the request in its error, and with it the secret in any of its encodings. */
  private withoutSecrets(text: string): string {
    const { clientSecret } = this.api;
    const inForm = new URLSearchParams({ s: clientSecret }).toString().slice('s='.length);
    const secrets = [
      this.basicCredentials,
      inForm,
      encodeURIComponent(clientSecret),
      clientSecret,
      this.token,
    ];
    const masked = secrets.reduce<string>(
      (rest, secret) => (secret ? rest.replaceAll(secret, '***') : rest),
      text,
    );
    return printable(excerpt(masked, 300));
  }
}

function isSuccess({ status }: Answer): boolean {
  return status >= 200 && status < 300;
}

function isTransient(status: number): boolean {
  return status === 429 || status >= 500;
}

async function bodyOf(response: IncomingMessage): Promise<Answer['body']> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_ANSWER_BYTES) throw new Error('The answer is too large');
    chunks.push(chunk);
  }
  try {
    const body: unknown = JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
    return isObject(body) ? body : {};
  } catch {
    return {};
  }
}
