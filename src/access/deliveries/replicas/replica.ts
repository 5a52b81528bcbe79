import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { CLOCK_SLACK_MS } from '../../../platform/common/time.js';
import { Database } from '../../../platform/database/database.js';
import type { Dialect } from '../../../platform/database/dialect.interface.js';
import { type Queryable, Transaction } from '../../../platform/database/transaction.js';
import { saveHandler, type Subscription } from '../queue/handler.entity.js';

/** How long a dead process keeps its handlers from everyone else. */
export const LEASE_MS = 15_000;

/** How long a dead process still counts as having its handlers: enough to span its restart. */
const ANNOUNCEMENT_MS = 30_000;

/** That one process has a handler, and what its code selects. */
interface Announcement extends Subscription {
  owner: string;
  /** False once the process has stopped. The next one to run removes the announcement. */
  isRunning: boolean;
}

export interface Lease {
  /** Whether it was taken from a process that never gave it back, and so may have died. */
  isInherited: boolean;
}

/**
 * This process among the others. It announces the handlers that it has, and works the deliveries of
 * those whose lease it holds, as one process at a time does.
 */
@Injectable()
export class Replica {
  private readonly owner = randomUUID();
  private isService = false;

  constructor(private readonly database: Database) {}

  /** The handlers that some replica has. To a command, those of a stopped service count too. */
  async presentHandlers(): Promise<Set<string>> {
    const all = await announcements(this.database.reader, this.database.dialect);
    return new Set(all.filter((one) => one.isRunning || !this.isService).map(({ name }) => name));
  }

  /** Renews the leases that are ours, takes those that are free, and returns them by handler. */
  async claim(handlers: readonly Subscription[]): Promise<Map<string, Lease>> {
    this.isService = true;
    if (handlers.length === 0) {
      // With nothing to announce, a write is needed only to remove what a stopped process left.
      const all = await announcements(this.database.reader, this.database.dialect);
      if (all.every(({ isRunning }) => isRunning)) return new Map();
    }
    return this.database.write(async (transaction) => {
      await this.announce(transaction, handlers);
      const { now } = transaction.dialect;
      // One from a clock that was fast is cut short. It is not taken, since its holder may be alive.
      await transaction.query(
        `UPDATE oneaccess_leases SET expires_at = ${now} + ${LEASE_MS} WHERE expires_at > ${now} + ${LEASE_MS}`,
      );
      const leases = new Map<string, Lease>();
      for (const { name } of handlers) {
        const [lease] = await transaction.query(
          `SELECT owner, expires_at < ${now} AS expired FROM oneaccess_leases WHERE handler = ?`,
          [name],
        );
        const isForeign = lease !== undefined && lease.owner !== this.owner;
        if (isForeign && !lease.expired) continue;
        await giveLease(transaction, name, this.owner);
        leases.set(name, { isInherited: isForeign });
      }
      return leases;
    });
  }

  handOver(handler: string, successor: string): Promise<void> {
    return this.database.write((transaction) => giveLease(transaction, handler, successor));
  }

  leave(): Promise<void> {
    return this.database.write(async (transaction) => {
      const own = [this.owner];
      await transaction.query(
        'UPDATE oneaccess_subscriptions SET expires_at = 0 WHERE owner = ?',
        own,
      );
      await transaction.query('DELETE FROM oneaccess_leases WHERE owner = ?', own);
    });
  }

  private async announce(
    transaction: Transaction,
    handlers: readonly Subscription[],
  ): Promise<void> {
    const { now } = transaction.dialect;
    await transaction.query(
      `DELETE FROM oneaccess_subscriptions WHERE owner = ? OR NOT (${isCurrent(now)})`,
      [this.owner],
    );
    const others = await announcements(transaction, transaction.dialect);
    const seenAt = new Date().toISOString();
    for (const { name, on, keepsAccounts, isInApplication } of handlers) {
      await transaction.query(
        `INSERT INTO oneaccess_subscriptions (owner, handler, selection, expires_at)
         VALUES (?, ?, ?, ${now} + ${ANNOUNCEMENT_MS})`,
        [this.owner, name, JSON.stringify(on)],
      );
      const elsewhere = others.filter((other) => other.name === name).flatMap((other) => other.on);
      const selection = [...new Set([...on, ...elsewhere])];
      await saveHandler(transaction, name, { selection, keepsAccounts, isInApplication, seenAt });
    }
  }
}

export async function announcements(source: Queryable, { now }: Dialect): Promise<Announcement[]> {
  const rows = (await source.query(
    `SELECT owner, handler, selection, ${isCurrent(now)} AS running FROM oneaccess_subscriptions`,
  )) as { owner: string; handler: string; selection: string; running: unknown }[];
  return rows.map(({ owner, handler, selection, running }) => ({
    owner,
    name: handler,
    on: JSON.parse(selection) as string[],
    isRunning: Boolean(running),
  }));
}

/** SQL for an announcement that has neither run out, nor been made by a clock that was fast. */
function isCurrent(now: string): string {
  return `expires_at BETWEEN ${now} AND ${now} + ${ANNOUNCEMENT_MS + CLOCK_SLACK_MS}`;
}

async function giveLease(transaction: Transaction, handler: string, owner: string): Promise<void> {
  await transaction.query(
    `INSERT INTO oneaccess_leases (handler, owner, expires_at)
     VALUES (?, ?, ${transaction.dialect.now} + ${LEASE_MS})
     ON CONFLICT (handler) DO UPDATE SET owner = excluded.owner, expires_at = excluded.expires_at`,
    [handler, owner],
  );
}
