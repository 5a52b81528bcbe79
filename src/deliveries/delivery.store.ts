import { Injectable } from '@nestjs/common';
import { Subject } from 'rxjs';
import { Database } from '../database/database.js';
import { slots, type Transaction } from '../database/transaction.js';
import { WriteQueue } from '../database/write-queue.js';
import { BACKFILL, DeliveryEntity } from './delivery.entity.js';

const PAGE = 100;

/** Few, since a backfill's page is dropped as soon as a live event may be waiting. */
const BACKFILL_PAGE = 25;

const OTHER = `SELECT MIN(other.id) FROM oneaccess_deliveries other
  WHERE other.handler = delivery.handler`;
const IS_LIVE = `other.sequence <> ${BACKFILL}`;

/** The delivery that one must wait for. A live one never waits for a backfill's. */
const BLOCKERS = {
  // A stuck one in its lane, or any in the lane of its predecessor.
  live: `COALESCE(
    (${OTHER} AND other.lane = delivery.lane AND other.id < delivery.id AND ${IS_LIVE}
      AND (other.attempts > 0 OR other.due_at IS NULL)),
    (${OTHER} AND other.lane = delivery.after_lane AND other.id < delivery.id AND ${IS_LIVE}))`,
  // It shows the record as it is by then, so it follows even later events; and it follows its parent.
  backfill: `COALESCE(
    (${OTHER} AND other.lane = delivery.lane AND ${IS_LIVE}),
    (${OTHER} AND other.lane = delivery.after_lane AND other.id < delivery.id))`,
};

export type Progress = Pick<
  DeliveryEntity,
  'status' | 'attempts' | 'deaths' | 'dueAt' | 'lastError'
>;

export interface Step {
  delivery: DeliveryEntity;
  /** What to change in it. Absent once it is done. */
  progress?: Partial<Progress>;
}

/** The deliveries table as a queue: what is due, and what became of it. */
@Injectable()
export class DeliveryStore {
  /** Tells this process's workers that it has committed something which may concern them. */
  readonly news = new Subject<void>();
  private readonly steps = new WriteQueue((batch: Step[]) => this.commit(batch));

  constructor(private readonly database: Database) {}

  /** The next deliveries that a handler may start, leaving out the lanes that it is busy in. */
  async due(
    handler: string,
    busyLanes: readonly string[],
    queue: keyof typeof BLOCKERS,
  ): Promise<DeliveryEntity[]> {
    const [blocker, isLive] = [BLOCKERS[queue], queue === 'live'];
    const query = this.database.reader
      .createQueryBuilder(DeliveryEntity, 'delivery')
      .addSelect(blocker, 'blocker')
      .where('delivery.handler = :handler AND delivery.due_at <= :now', {
        handler,
        now: Date.now(),
      })
      // As an expression, so that the index on sequence is not taken for the better one.
      .andWhere(`delivery.sequence + 0 ${isLive ? '<>' : '='} ${BACKFILL}`)
      .orderBy('delivery.due_at')
      .addOrderBy('delivery.id')
      .limit(isLive ? PAGE : BACKFILL_PAGE);
    if (busyLanes.length > 0) query.andWhere('delivery.lane NOT IN (:...busyLanes)', { busyLanes });
    const { entities, raw } = await query.getRawAndEntities<{ blocker: unknown }>();
    const firstBlocked = raw.findIndex((row) => row.blocker !== null);
    if (firstBlocked === -1) return entities;
    // What it waits for may be among these, and then nothing needs to overtake it.
    if (firstBlocked > 0) return entities.slice(0, firstBlocked);
    // Taken out of the queue, they are not read again for as long as they are stuck.
    const blocked = entities.filter((_, index) => raw[index]?.blocker).map(({ id }) => id);
    await this.database.write((transaction) =>
      transaction.query(
        `UPDATE oneaccess_deliveries AS delivery SET due_at = NULL, held_behind = ${blocker}
         WHERE id IN ${slots(blocked)} AND ${blocker} IS NOT NULL`,
        blocked,
      ),
    );
    return this.due(handler, busyLanes, queue);
  }

  /** Has what is held judged anew. The first release held deliveries without noting behind what. */
  async requeueHeld(handler: string): Promise<void> {
    await this.database.write((transaction) =>
      transaction.query(
        `UPDATE oneaccess_deliveries AS delivery SET due_at = 0
         WHERE handler = ? AND due_at IS NULL AND status = 'pending' AND NOT EXISTS (
           SELECT 1 FROM oneaccess_deliveries WHERE id = delivery.held_behind)`,
        [handler],
      ),
    );
  }

  async record(step: Step): Promise<void> {
    await this.steps.add(step);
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

  private commit(batch: Step[]): Promise<Step[]> {
    return this.database.write(async (transaction) => {
      const done = batch.filter(({ progress }) => !progress).map(({ delivery }) => delivery);
      await close(transaction, done);
      for (const { delivery, progress } of batch) {
        if (progress) await transaction.update(DeliveryEntity, delivery, progress);
      }
      return batch;
    });
  }
}

/** Deletes deliveries, and puts back in the queue whatever was held behind them. */
async function close(transaction: Transaction, deliveries: DeliveryEntity[]): Promise<void> {
  if (deliveries.length === 0) return;
  const ids = deliveries.map(({ id }) => id);
  await transaction.query(`DELETE FROM oneaccess_deliveries WHERE id IN ${slots(ids)}`, ids);
  await transaction.query(
    `UPDATE oneaccess_deliveries SET due_at = 0, held_behind = NULL
     WHERE held_behind IN ${slots(ids)}`,
    ids,
  );
}
