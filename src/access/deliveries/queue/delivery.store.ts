import { Injectable, Logger } from '@nestjs/common';
import { Subject } from 'rxjs';
import { Database } from '../../../platform/database/database.js';
import { Transaction } from '../../../platform/database/transaction.js';
import { WriteQueue } from '../../../platform/database/write-queue.js';
import { leavesOut, type Outcome } from '../../leavers/ledger.js';
import { noteVerification, type Verification } from '../../leavers/sightings.js';
import {
  DeliveryEntity,
  IS_SCHEDULED,
  OF_ANY_PRIORITY,
  type Tier,
  TIERS,
} from './delivery.entity.js';
import { HandlerEntity } from './handler.entity.js';
import { AWAITS_RETRY, hurryLanes } from './hurry.js';
import { firstPredecessorOf } from './order.js';
import { countLeftOut, type LeftOutReason, saveRun, storedRun } from './run.entity.js';
import { advance, byId, end, type Progress } from './transitions.js';

/** What came of a delivery's turn: it has ended with an outcome, or stays open with some progress. */
export type Result = { verification?: Verification; leavesToReview?: boolean } & (
  | { outcome: Outcome; leftOut?: LeftOutReason }
  | { outcome?: undefined; progress: Partial<Progress> }
);

/** Which of the due deliveries to read. */
export interface DueFilter {
  /** Not these, whose calls have begun, and whose ends are not yet recorded. */
  started: readonly DeliveryEntity[];
  limit: number;
  /** The same for all reads of one look. A wait that ended between two would let the less urgent go first. */
  now: number;
  /** Only the newest of the most urgent that have never failed. */
  isNewest?: boolean;
}

type Step = Result & { delivery: DeliveryEntity };

const HANDLER_MAY_RUN = `NOT EXISTS (SELECT 1 FROM oneaccess_handlers
  WHERE id = :handler AND (paused_by IS NOT NULL OR backoff_until > :now))`;

const READY = `SELECT 1 FROM oneaccess_deliveries
  WHERE handler = :handler AND ${OF_ANY_PRIORITY} AND ${IS_SCHEDULED} AND due_at IS NULL`;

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
   * A handler's deliveries whose time has come, the most urgent and then the oldest first. Each has in
   * `waitsFor` the delivery that the rule of order puts before it, if there is one.
   */
  async due(handler: string, tier: Tier, filter: DueFilter): Promise<DeliveryEntity[]> {
    // Most reads find nothing, so the rule of order, which is slow to plan, has a statement of its own.
    const ids = await this.dueIds(handler, tier, filter);
    if (ids.length === 0) return [];
    const { entities, raw } = await this.database.reader
      .createQueryBuilder(DeliveryEntity, 'delivery')
      .addSelect(firstPredecessorOf(tier), 'predecessor')
      .where('delivery.id IN (:...ids)', { ids })
      .orderBy('delivery.priority')
      .addOrderBy('delivery.id')
      .getRawAndEntities<{ predecessor: unknown }>();
    entities.forEach(
      (delivery, index) => (delivery.waitsFor = Number(raw[index]?.predecessor) || null),
    );
    return entities;
  }

  /**
   * The most urgent of a handler's deliveries that wait for a retry. Among equals it takes the next
   * after `lastId`, so that one which always fails cannot keep the turn. Only a leaver goes before work
   * that is ready.
   */
  nextToTryEarly(handler: string, lastId: number): Promise<DeliveryEntity | null> {
    return this.database.reader
      .createQueryBuilder(DeliveryEntity, 'delivery')
      .where(`handler = :handler AND ${AWAITS_RETRY} AND due_at > :now AND ${HANDLER_MAY_RUN}`)
      .andWhere(`(leaver IS NOT NULL OR NOT EXISTS (${READY}))`)
      .orderBy('leaver IS NULL')
      .addOrderBy('id <= :lastId')
      .addOrderBy('id')
      .limit(1)
      .setParameters({ handler, lastId, now: Date.now() })
      .getOne();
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
    tier: Tier,
    { started, limit, now, isNewest }: DueFilter,
  ): Promise<number[]> {
    const direction = isNewest ? 'DESC' : 'ASC';
    const first = (priority: number, isDue: string): string => `SELECT * FROM (
      SELECT id, priority FROM oneaccess_deliveries
      WHERE handler = :handler AND priority = ${priority} AND ${IS_SCHEDULED} AND ${isDue}
        AND id NOT IN (:...started) ${isNewest ? 'AND attempts = 0' : ''}
      ORDER BY due_at ${direction}, id ${direction} LIMIT :limit) AS due`;
    const firsts = TIERS[tier].flatMap((priority) => [
      first(priority, 'due_at IS NULL'),
      first(priority, 'due_at <= :now'),
    ]);
    const { reader } = this.database;
    const [sql, values] = reader.driver.escapeQueryWithParameters(
      `SELECT id FROM (${firsts.join(' UNION ALL ')}) AS due
       WHERE ${HANDLER_MAY_RUN} ORDER BY priority, id ${direction} LIMIT :limit`,
      {
        handler,
        limit: isNewest ? 1 : limit,
        now,
        started: [0, ...started.map(({ id }) => id)],
      },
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
        await hurryBesideDone(transaction, handler, own);
        await countLeftOutOfReplay(transaction, handler, own);
        // Not before the delivery's end, or that review would pass over the user.
        if (own.some(({ leavesToReview }) => leavesToReview))
          await transaction.update(HandlerEntity, { id: handler }, { isReviewWanted: true });
        warnOfSkipped(handler, own);
      }
      for (const step of batch) {
        if (!step.outcome) await advance(transaction, step.delivery, step.progress);
      }
      return batch;
    });
  }
}

/** The handler now has these records, so another delivery of theirs that has failed may succeed. */
function hurryBesideDone(transaction: Transaction, name: string, steps: Step[]): Promise<void> {
  const done = steps.filter(({ outcome }) => outcome === 'done');
  return hurryLanes(
    transaction,
    name,
    done.map(({ delivery }) => delivery.lane),
  );
}

async function countLeftOutOfReplay(
  transaction: Transaction,
  name: string,
  steps: Step[],
): Promise<void> {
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
