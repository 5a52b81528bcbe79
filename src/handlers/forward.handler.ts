import { Webhook } from 'standardwebhooks';
import type { OneAccessHandler } from './handler.interface.js';

/** The built-in handler that POSTs every event to a URL as a Standard Webhook. */
export function forwardHandler({ url, secret }: { url: string; secret: string }): OneAccessHandler {
  const webhook = new Webhook(secret);
  return {
    name: 'forward',
    on: '*',
    timeout: 15_000,
    async handle(event, { signal }) {
      const body = JSON.stringify(event);
      const now = new Date();
      const response = await fetch(url, {
        method: 'POST',
        headers: {
          'content-type': 'application/json',
          'webhook-id': event.id,
          'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
          'webhook-signature': webhook.sign(event.id, now, body),
        },
        body,
        // A redirect would carry personal data to a place that the operator did not choose.
        redirect: 'manual',
        signal,
      });
      await response.body?.cancel();
      if (!response.ok) throw new Error(`FORWARD_URL answered HTTP ${response.status}`);
    },
  };
}
