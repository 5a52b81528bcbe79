import type { IncomingMessage } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { CodedError, messageOf } from '../../platform/common/errors.js';
import { httpRequest, retryAfterOf } from '../../platform/common/http-request.js';
import { isObject } from '../../platform/common/json.js';
import { inWords, type Message } from '../../platform/common/messages/message.js';
import { proxyAgentFor } from '../../platform/common/proxy-agent.js';
import { httpUrl, webhookSecret } from '../../platform/config/parsers.js';
import type { AfterCommitHandle } from './handler.interface.js';

const TIMEOUT_MS = 15_000;

/** No target can keep a leaver waiting for longer on its own word. */
export const MAX_WAIT_MS = 3_600_000;

/** The statuses that Standard Webhooks reads as "slow down", and how long for if none is named. */
const OVERLOADED = [429, 502, 504];
const DEFAULT_WAIT_MS = 1000;

/** An answer that speaks for the whole target, and not for one event. */
export class TargetBackoff extends CodedError {
  /** @param waitMs Absent if the target is gone, and stays paused until an operator resumes it. */
  constructor(
    coded: Message,
    readonly waitMs?: number,
  ) {
    super(coded);
  }
}

/** Turns a `forward` entry into a handler that POSTs each event as a Standard Webhook. */
export function forwardingHandler({ forward, ...options }: Record<string, unknown>): object {
  if (options.handle !== undefined) throw new Error('has both forward and handle. Keep one');
  if (options.phase === 'before-commit') throw new Error('can only forward after the commit');
  const { url, secret, previousSecret, ...strays } = isObject(forward) ? forward : {};
  const [stray] = Object.keys(strays);
  if (stray) throw new Error(`has forward.${stray}; there are url, secret and previousSecret`);

  const target = checked('url', url, (text) => httpUrl(text));
  const agent = checked('url', target, proxyAgentFor);
  const signers = Object.entries(previousSecret ? { secret, previousSecret } : { secret }).map(
    ([name, value]) => new Webhook(checked(name, value, webhookSecret)),
  );
  // Its type and range are checked with the other options of a handler, before any call.
  const timeout = (options.timeout ?? TIMEOUT_MS) as number;
  const label = options.name === 'forward' ? 'FORWARD_URL' : 'The target';

  const handle: AfterCommitHandle<string> = async (event, { signal }) => {
    const [body, now] = [JSON.stringify(event), new Date()];
    const headers = {
      'content-type': 'application/json',
      'user-agent': 'oneaccess-receiver',
      'webhook-id': event.id,
      'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
      'webhook-signature': signers.map((signer) => signer.sign(event.id, now, body)).join(' '),
    };
    // It follows no redirect, which would carry personal data to a place that nobody chose.
    const response = await httpRequest(target, {
      method: 'POST',
      headers,
      body,
      agent,
      signal,
      timeoutMs: timeout,
    });
    // Only the status counts. The body is read and dropped, so that the connection is used again.
    response.resume();
    assertAccepted(response, label);
  };
  return { ...options, timeout, handle };
}

function assertAccepted(response: IncomingMessage, label: string): void {
  const { statusCode = 0 } = response;
  if (statusCode >= 200 && statusCode < 300) return;
  const message = { code: 'targetAnswered', target: label, status: statusCode } as const;
  if (statusCode === 410) throw new TargetBackoff(message);
  const wait = retryAfterOf(response) ?? (OVERLOADED.includes(statusCode) ? DEFAULT_WAIT_MS : 0);
  throw wait > 0
    ? new TargetBackoff(message, Math.min(wait, MAX_WAIT_MS))
    : new Error(inWords(message));
}

function checked<T>(name: string, value: unknown, parse: (text: string) => T): T {
  try {
    return parse(typeof value === 'string' ? value.trim() : '');
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- Its text is in the message already.
    throw new Error(`has a forward.${name} that ${messageOf(error).replace(/\.$/, '')}`);
  }
}
