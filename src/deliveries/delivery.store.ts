import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { slots, type Transaction } from '../database/transaction.js';
import { WriteQueue } from '../database/write-queue.js';
import { DeliveryEntity } from './delivery.entity.js';

const PAGE = 100;

/** Whether an earlier delivery in the same lane has failed and is still open. */
const IS_BLOCKED = `EXISTS (
  SELECT 1 FROM oneaccess_deliveries earlier
  WHERE earlier.handler = delivery.handler AND earlier.lane = delivery.lane
    AND earlier.id < delivery.id AND earlier.attempts > 0)`;

export interface Attempt {
  delivery: DeliveryEntity;
  /** Absent on success. A null `retryAt` means that it was the last attempt. */
  failure?: { error: string; retryAt: number | null };
}

/** The deliveries table as a queue: what is due, and what became of it. */
@Injectable()
export class DeliveryStore {
  private readonly attempts = new WriteQueue((batch: Attempt[]) => this.commit(batch));

  constructor(private readonly database: Database) {}

  /** The next deliveries that a handler may start, leaving out the lanes that it is busy in. */
  async due(handler: string, busyLanes: readonly string[]): Promise<DeliveryEntity[]> {
    const query = this.database.reader
      .createQueryBuilder(DeliveryEntity, 'delivery')
      .addSelect(IS_BLOCKED, 'blocked')
      .where('delivery.handler = :handler AND delivery.due_at <= :now', {
        handler,
        now: Date.now(),
      })
      .orderBy('delivery.due_at')
      .addOrderBy('delivery.id')
      .limit(PAGE);
    if (busyLanes.length > 0) query.andWhere('delivery.lane NOT IN (:...busyLanes)', { busyLanes });
    const { entities, raw } = await query.getRawAndEntities<{ blocked: boolean | number }>();
    const blocked = entities.filter((_, index) => raw[index]?.blocked).map(({ id }) => id);
    if (blocked.length === 0) return entities;
    // Taken out of the queue, they are not read again for as long as their lane is stuck.
    await this.database.write((transaction) =>
      transaction.query(
        `UPDATE oneaccess_deliveries AS delivery SET due_at = NULL
         WHERE id IN ${slots(blocked)} AND ${IS_BLOCKED}`,
        blocked,
      ),
    );
    return this.due(handler, busyLanes);
  }

  async record(attempt: Attempt): Promise<void> {
    await this.attempts.add(attempt);
  }

  /** Makes a delivery due now. False if there is no such delivery. */
  async retry(id: number): Promise<boolean> {
    const rows = await this.database.write((transaction) =>
      transaction.query(
        `UPDATE oneaccess_deliveries
         SET status = 'pending', due_at = CASE WHEN attempts > 0 THEN 0 ELSE due_at END
         WHERE id = ? RETURNING id`,
        [id],
      ),
    );
    return rows.length > 0;
  }

  /** Makes every failed delivery due now, a page at a time, and returns how many there were. */
  async retryFailed(): Promise<number> {
    let count = 0;
    for (let position = 0; ;) {
      const rows = await this.database.write((transaction) =>
        transaction.query(
          `UPDATE oneaccess_deliveries SET status = 'pending', due_at = 0 WHERE id IN (
             SELECT id FROM oneaccess_deliveries
             WHERE status = 'failed' AND id > ? ORDER BY id LIMIT ${PAGE * 10})
           RETURNING id`,
          [position],
        ),
      );
      if (rows.length === 0) return count;
      count += rows.length;
      position = Math.max(...rows.map(({ id }) => Number(id)));
    }
  }

  /** Drops a delivery without running it. False if there is no such delivery. */
  skip(id: number): Promise<boolean> {
    return this.database.write(async (transaction) => {
      const found = await transaction.find(DeliveryEntity, { id: [id] });
      await close(transaction, found);
      return found.length > 0;
    });
  }

  private commit(batch: Attempt[]): Promise<Attempt[]> {
    return this.database.write(async (transaction) => {
      const succeeded = batch.filter(({ failure }) => !failure).map(({ delivery }) => delivery);
      await close(transaction, succeeded);
      for (const { delivery, failure } of batch) {
        if (!failure) continue;
        const status = failure.retryAt === null ? 'failed' : 'pending';
        await transaction.query(
          `UPDATE oneaccess_deliveries SET status = ?, attempts = ?, due_at = ?, last_error = ?
           WHERE id = ?`,
          [status, delivery.attempts + 1, failure.retryAt, failure.error, delivery.id],
        );
      }
      return batch;
    });
  }
}

/** Deletes deliveries, and puts back in the queue whatever was held behind them. */
async function close(transaction: Transaction, deliveries: DeliveryEntity[]): Promise<void> {
  await transaction.remove(DeliveryEntity, deliveries);
  for (const { handler, lane } of deliveries.filter(({ attempts }) => attempts > 0)) {
    await transaction.query(
      `UPDATE oneaccess_deliveries SET due_at = 0
       WHERE handler = ? AND lane = ? AND attempts = 0`,
      [handler, lane],
    );
  }
}
