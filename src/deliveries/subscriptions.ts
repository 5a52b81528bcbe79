// Each process tells the others what its handlers select, so that in a rolling deploy the replica
// that takes an event makes deliveries for the handlers that it lacks.
import type { Dialect } from '../database/dialect.interface.js';
import type { Queryable, Transaction } from '../database/transaction.js';
import type { Handler } from '../handlers/handler.js';

/** Long enough to span a replica's restart after a crash, or a database's switchover. */
const SUBSCRIPTION_MS = 30_000;

export type Subscription = Pick<Handler, 'name' | 'on'>;

export interface Announcement extends Subscription {
  /** False if its process has stopped with none after it. A command still delivers to it. */
  isRunning: boolean;
}

export async function subscribe(
  transaction: Transaction,
  owner: string,
  handlers: readonly Subscription[],
): Promise<void> {
  const { now } = transaction.dialect;
  await transaction.query(
    `DELETE FROM oneaccess_subscriptions WHERE owner = ? OR expires_at < ${now}`,
    [owner],
  );
  if (handlers.length === 0) return;
  await transaction.query(
    `INSERT INTO oneaccess_subscriptions (owner, handler, selection, expires_at)
     VALUES ${handlers.map(() => `(?, ?, ?, ${now} + ${SUBSCRIPTION_MS})`).join(', ')}`,
    handlers.flatMap(({ name, on }) => [owner, name, JSON.stringify(on)]),
  );
}

export async function unsubscribe(transaction: Transaction, owner: string): Promise<void> {
  await transaction.query('UPDATE oneaccess_subscriptions SET expires_at = 0 WHERE owner = ?', [
    owner,
  ]);
}

export async function announcements(source: Queryable, { now }: Dialect): Promise<Announcement[]> {
  const rows = (await source.query(
    `SELECT handler, selection, expires_at >= ${now} AS running FROM oneaccess_subscriptions`,
  )) as { handler: string; selection: string; running: unknown }[];
  return rows.map(({ handler, selection, running }) => ({
    name: handler,
    on: JSON.parse(selection) as string[],
    isRunning: Boolean(running),
  }));
}
