import { Injectable } from '@nestjs/common';
import { NotFoundError, StateError } from '../../../platform/common/errors.js';
import { letOthersWrite, type Transaction } from '../../../platform/database/transaction.js';
import { noteReason } from '../../leavers/ledger.js';
import { DeliveryEntity } from '../queue/delivery.entity.js';
import { DeliveryStore } from '../queue/delivery.store.js';
import { saveHandler } from '../queue/handler.entity.js';
import { byId, end, makeReady } from '../queue/transitions.js';
import { HandlerReader } from './handler.reader.js';

const AT_ONCE = 500;

type Action = (transaction: Transaction, deliveries: DeliveryEntity[]) => Promise<unknown>;

/** What an operator does to deliveries: one at a time, or all of a handler's. */
@Injectable()
export class DeliveryControl {
  constructor(
    private readonly store: DeliveryStore,
    private readonly handlers: HandlerReader,
  ) {}

  retry(id: number): Promise<void> {
    return this.actOnOne(id, retry);
  }

  /** Drops a delivery without running it. If it is a leaver's, the ledger keeps the reason. */
  skip(id: number, reason?: string): Promise<void> {
    return this.actOnOne(id, skipping(reason));
  }

  /** Retries the failed deliveries of every handler, and returns how many there were. */
  retryFailed(): Promise<number> {
    return this.actOnAll("status = 'failed'", {}, retry);
  }

  /** Retries whatever has had a failed attempt, even if the handler is backing off. */
  async retryHandler(handler: string): Promise<number> {
    const { heldUntil } = await this.handlers.named(handler);
    if (heldUntil) {
      await this.store.write((transaction) =>
        saveHandler(transaction, handler, { backoffUntil: null }),
      );
    }
    return this.actOnAll("status <> 'held' AND attempts > 0", { handler }, retry);
  }

  async skipFailed(handler: string, reason?: string): Promise<number> {
    await this.handlers.named(handler);
    return this.actOnAll("status = 'failed'", { handler }, skipping(reason));
  }

  private async actOnOne(id: number, action: Action): Promise<void> {
    await this.store.write(async (transaction) => {
      const deliveries = await transaction.find(DeliveryEntity, { id: [id] });
      if (deliveries.length === 0) throw new NotFoundError({ code: 'noSuchDelivery' });
      await action(transaction, deliveries);
    });
  }

  /** A page at a time, so that callbacks need not wait for all of it. */
  private async actOnAll(
    condition: string,
    scope: { handler?: string },
    action: Action,
  ): Promise<number> {
    for (let [count, position] = [0, 0]; ;) {
      const page = await this.store.write(async (transaction) => {
        const deliveries = await transaction.manager
          .createQueryBuilder(DeliveryEntity, 'delivery')
          .where(`${condition} AND id > :position`, { position })
          .andWhere(scope)
          .orderBy('id')
          .limit(AT_ONCE)
          .getMany();
        await action(transaction, deliveries);
        return deliveries;
      });
      count += page.length;
      const last = page[AT_ONCE - 1];
      if (!last) return count;
      position = last.id;
      await letOthersWrite();
    }
  }
}

async function retry(transaction: Transaction, deliveries: DeliveryEntity[]): Promise<void> {
  if (deliveries.some(({ status }) => status === 'held')) {
    throw new StateError({ code: 'deliveryHeld' });
  }
  // One that has never failed is due already, or must wait its turn.
  await makeReady(transaction, byId(deliveries.filter(({ attempts }) => attempts > 0)));
}

function skipping(reason = ''): Action {
  return async (transaction, deliveries) => {
    await end(transaction, byId(deliveries), 'skipped');
    await noteReason(transaction, deliveries, reason.trim().toWellFormed() || null);
    await countSkippedOffers(transaction, deliveries);
  };
}

/** The progress of a backfill or a replay must not take these for delivered. */
async function countSkippedOffers(
  transaction: Transaction,
  skipped: readonly DeliveryEntity[],
): Promise<void> {
  for (const { handler, kind } of skipped.filter((one) => one.kind !== 'live')) {
    await transaction.query(
      'UPDATE oneaccess_runs SET skipped = skipped + 1 WHERE handler = ? AND kind = ?',
      [handler, kind],
    );
  }
}
