import { Injectable, Logger } from '@nestjs/common';
import { Subject } from 'rxjs';
import { Database } from '../../../platform/database/database.js';
import { slots, Transaction } from '../../../platform/database/transaction.js';
import { WriteQueue } from '../../../platform/database/write-queue.js';
import { leavesOut, type Outcome } from '../../leavers/ledger.js';
import { noteVerification, type Verification } from '../../leavers/sightings.js';
import { DeliveryEntity, IS_SCHEDULED, type Priority, PRIORITY } from './delivery.entity.js';
import { firstPredecessorOf } from './order.js';
import { countLeftOut, type LeftOutReason, saveRun, storedRun } from './run.entity.js';
import { advance, byId, end, IS_WORTH_HURRYING, makeReady, type Progress } from './transitions.js';

/** What came of a delivery's turn: it has ended with an outcome, or stays open with some progress. */
export type Result = { verification?: Verification } & (
  | { outcome: Outcome; leftOut?: LeftOutReason }
  | { outcome?: undefined; progress: Partial<Progress> }
);

type Step = Result & { delivery: DeliveryEntity };

/** The deliveries table as a queue: what may start, and what became of it. */
@Injectable()
export class DeliveryStore {
  /** Tells this process's workers that it has committed something which may concern them. */
  readonly commits = new Subject<void>();
  /** Each leaver's delivery that this process has finished, for the metrics. */
  readonly revocations = new Subject<DeliveryEntity>();
  private readonly steps = new WriteQueue((batch: Step[]) => this.commit(batch));

  constructor(private readonly database: Database) {}

  /**
   * A handler's deliveries whose time has come, oldest first; none while it is paused. Each has in
   * `waitsFor` the delivery that the rule of order puts before it, if there is one.
   */
  async due(
    handler: string,
    priority: Priority,
    started: readonly DeliveryEntity[],
    limit: number,
  ): Promise<DeliveryEntity[]> {
    // Most reads find nothing, so the rule of order, which is slow to plan, has a statement of its own.
    const ids = await this.dueIds(handler, priority, started, limit);
    if (ids.length === 0) return [];
    const { entities, raw } = await this.database.reader
      .createQueryBuilder(DeliveryEntity, 'delivery')
      .addSelect(firstPredecessorOf(priority), 'predecessor')
      .where('delivery.id IN (:...ids)', { ids })
      .orderBy('delivery.id')
      .getRawAndEntities<{ predecessor: unknown }>();
    entities.forEach(
      (delivery, index) => (delivery.waitsFor = Number(raw[index]?.predecessor) || null),
    );
    return entities;
  }

  async record(delivery: DeliveryEntity, result: Result): Promise<void> {
    await this.steps.add({ delivery, ...result });
    if (result.outcome === 'done' && delivery.leaver && delivery.kind === 'live')
      this.revocations.next(delivery);
  }

  /** A write that changes what may start, so the workers look again after it. */
  async write<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const result = await this.database.write(work);
    this.commits.next();
    return result;
  }

  private async dueIds(
    handler: string,
    priority: Priority,
    started: readonly DeliveryEntity[],
    limit: number,
  ): Promise<number[]> {
    const first = (isDue: string): string => `SELECT id FROM (
      SELECT id FROM oneaccess_deliveries
      WHERE handler = :handler AND priority = ${PRIORITY[priority]} AND ${IS_SCHEDULED} AND ${isDue}
        AND id NOT IN (:...started)
      ORDER BY due_at, id LIMIT :limit) AS due`;
    const { reader } = this.database;
    const [sql, values] = reader.driver.escapeQueryWithParameters(
      `SELECT id FROM (${first('due_at IS NULL')} UNION ALL ${first('due_at <= :now')}) AS due
       WHERE NOT EXISTS (SELECT 1 FROM oneaccess_handlers
         WHERE id = :handler AND (paused_by IS NOT NULL OR backoff_until > :now))
       ORDER BY id LIMIT :limit`,
      { handler, limit, now: Date.now(), started: [0, ...started.map(({ id }) => id)] },
      {},
    );
    return (await reader.query<{ id: unknown }[]>(sql, values)).map(({ id }) => Number(id));
  }

  private commit(batch: Step[]): Promise<Step[]> {
    return this.database.write(async (transaction) => {
      for (const { delivery, verification } of batch) {
        if (verification) await noteVerification(transaction, delivery.handler, verification);
      }
      for (const outcome of new Set(batch.flatMap((step) => step.outcome ?? []))) {
        const ended = batch.filter((step) => step.outcome === outcome).map((step) => step.delivery);
        await end(transaction, byId(ended), outcome);
      }
      for (const handler of new Set(batch.map(({ delivery }) => delivery.handler))) {
        const own = batch.filter(({ delivery }) => delivery.handler === handler);
        await afterOffers(transaction, handler, own);
        warnOfSkipped(handler, own);
      }
      for (const step of batch) {
        if (!step.outcome) await advance(transaction, step.delivery, step.progress);
      }
      return batch;
    });
  }
}

async function afterOffers(transaction: Transaction, name: string, steps: Step[]): Promise<void> {
  // The handler now has these records, so an event that failed for lack of one may succeed.
  const lanes = steps
    .filter(({ outcome, delivery }) => outcome === 'done' && delivery.kind !== 'live')
    .map(({ delivery }) => delivery.lane);
  const stuck = `handler = ? AND lane IN ${slots(lanes)} AND ${IS_WORTH_HURRYING}`;
  if (lanes.length > 0) await makeReady(transaction, [stuck, name, ...lanes]);

  const leftOut = steps.flatMap((step) =>
    step.outcome && leavesOut(step.outcome) && step.delivery.kind === 'replay' ? step : [],
  );
  const replay = leftOut.length > 0 && (await storedRun(transaction, name, 'replay'));
  if (!replay) return;
  countLeftOut(replay.leftOut, leftOut);
  await saveRun(transaction, replay);
}

/** A handler is owed its live events, so it is news when it is not called for one. */
function warnOfSkipped(handler: string, steps: Step[]): void {
  const messages = steps.flatMap((step) => {
    const isLeftOut = step.outcome && (step.outcome === 'leftOut' || step.leftOut);
    if (!isLeftOut || step.delivery.kind !== 'live') return [];
    return step.leftOut === 'notSelected'
      ? 'Skipped deliveries that its `on` no longer selects'
      : 'Skipped deliveries from the restored backup that are out of date';
  });
  for (const message of new Set(messages)) {
    const count = messages.filter((other) => other === message).length;
    new Logger('Deliveries').warn({ message, handler, count });
  }
}
