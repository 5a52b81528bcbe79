import { randomUUID } from 'node:crypto';
import type { Database } from '../database/database.js';
import { subscribe, unsubscribe, type Subscription } from './subscriptions.js';

/** How long a dead process keeps its handlers from everyone else. */
export const LEASE_MS = 15_000;

export interface Lease {
  /** Whether it was taken from a process that never gave it back, and so may have died. */
  isInherited: boolean;
}

/** One process at a time works a handler's deliveries: the one that holds the handler's lease. */
export class Leases {
  private readonly owner = randomUUID();

  constructor(private readonly database: Database) {}

  /** Renews the leases that are ours, takes those that are free, and returns them by handler. */
  claim(handlers: readonly Subscription[]): Promise<Map<string, Lease>> {
    return this.database.write(async (transaction) => {
      await subscribe(transaction, this.owner, handlers);
      if (handlers.length === 0) return new Map<string, Lease>();
      const { now } = transaction.dialect;
      const foreign = await transaction.query<{ handler: string }>(
        'SELECT handler FROM oneaccess_leases WHERE owner <> ?',
        [this.owner],
      );
      const held = await transaction.query<{ handler: string }>(
        `INSERT INTO oneaccess_leases AS lease (handler, owner, expires_at)
         VALUES ${handlers.map(() => `(?, ?, ${now} + ${LEASE_MS})`).join(', ')}
         ON CONFLICT (handler) DO UPDATE SET owner = excluded.owner, expires_at = excluded.expires_at
         WHERE lease.owner = excluded.owner OR lease.expires_at < ${now}
         RETURNING handler`,
        handlers.flatMap(({ name }) => [name, this.owner]),
      );
      const inherited = new Set(foreign.map(({ handler }) => handler));
      return new Map(held.map(({ handler }) => [handler, { isInherited: inherited.has(handler) }]));
    });
  }

  release(): Promise<void> {
    return this.database.write(async (transaction) => {
      await unsubscribe(transaction, this.owner);
      await transaction.query('DELETE FROM oneaccess_leases WHERE owner = ?', [this.owner]);
    });
  }
}
