import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './cleanup.js';
import type { Client } from './client.js';
import { sql } from './database.js';
import { eventually } from './wait.js';

/** For a poll. Jest's matchers would spend more on wording each failure than the receiver does on its work. */
function assertNone(deliveries: unknown[]) {
  if (deliveries.length > 0) throw new Error(`Still open: ${JSON.stringify(deliveries[0])}`);
}

export const drained = ({ api }: Client) =>
  eventually(async () => assertNone((await api('/deliveries?limit=1')).body.items), 60_000);

export const failed = ({ list }: Client, count = 1) =>
  eventually(async () => {
    const deliveries = await list('/deliveries?status=failed');
    expect(deliveries).toHaveLength(count);
    return deliveries;
  });

/** Waits until all that is open has failed, is held, or waits for what has or is. Returns that. */
export const settled = ({ list }: Client) =>
  eventually(async () => {
    const open = await list('/deliveries');
    assertNone(open.filter(({ nextAttemptAt }) => nextAttemptAt));
    return open;
  });

export function handlerFile(source: string, name = 'handlers.mjs') {
  const path = join(scratchFolder(), name);
  writeFileSync(path, source);
  return path;
}

/** Spares a test the wait for a killed process's leases. */
export const expireLeases = (url: string) => sql(url, 'UPDATE oneaccess_leases SET expires_at = 0');

/** An operator's action on a handler. */
export const operate = ({ api }: Client, name: string, action: string) =>
  api(`/handlers/${encodeURIComponent(name)}/${action}`, { method: 'POST' });

export const statusOf = async ({ api }: Client, name: string) =>
  (await api('/handlers')).body.items.find((handler) => handler.name === name);
