import { randomUUID } from 'node:crypto';
import type { Database } from '../database/database.js';

/** How long a dead process keeps its handlers from everyone else. */
export const LEASE_MS = 15_000;

/** One process at a time works a handler's deliveries: the one that holds the handler's lease. */
export class Leases {
  private readonly owner = randomUUID();

  constructor(private readonly database: Database) {}

  /** Renews the leases that are ours, takes those that are free, and returns the handlers held. */
  async claim(handlers: readonly string[]): Promise<Set<string>> {
    const rows = await this.database.write((transaction) => {
      const { now } = transaction.dialect;
      return transaction.query<{ handler: string }>(
        `INSERT INTO oneaccess_leases AS lease (handler, owner, expires_at)
         VALUES ${handlers.map(() => `(?, ?, ${now} + ${LEASE_MS})`).join(', ')}
         ON CONFLICT (handler) DO UPDATE SET owner = excluded.owner, expires_at = excluded.expires_at
         WHERE lease.owner = excluded.owner OR lease.expires_at < ${now}
         RETURNING handler`,
        handlers.flatMap((handler) => [handler, this.owner]),
      );
    });
    return new Set(rows.map(({ handler }) => handler));
  }

  async release(): Promise<void> {
    await this.database.write((transaction) =>
      transaction.query('DELETE FROM oneaccess_leases WHERE owner = ?', [this.owner]),
    );
  }
}
