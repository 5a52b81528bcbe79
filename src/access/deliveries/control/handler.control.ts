import { Injectable } from '@nestjs/common';
import { StateError } from '../../../platform/common/errors.js';
import { Database } from '../../../platform/database/database.js';
import { forgetJob } from '../../../platform/database/scheduler.js';
import { letOthersWrite, type Transaction } from '../../../platform/database/transaction.js';
import { assertRestoreIsDone, tickOff } from '../../../records/journal/unfinished-restore.js';
import { endReopened } from '../../leavers/sightings.js';
import { BackfillService } from '../backfill/backfill.service.js';
import { LeaverReplay } from '../backfill/leaver-replay.js';
import { Pusher } from '../backfill/pusher.js';
import { DeliveryStore } from '../queue/delivery.store.js';
import { HandlerEntity, reviewJobOf, saveHandler } from '../queue/handler.entity.js';
import { end } from '../queue/transitions.js';
import { announcements } from '../replicas/replica.js';
import { HandlerReader, type HandlerStatus } from './handler.reader.js';

const SKIPS_AT_ONCE = 500;

/** What an operator does to the handlers. It holds on every replica. */
@Injectable()
export class HandlerControl {
  constructor(
    private readonly database: Database,
    private readonly handlers: HandlerReader,
    private readonly store: DeliveryStore,
    private readonly backfills: BackfillService,
    private readonly replays: LeaverReplay,
    private readonly pusher: Pusher,
  ) {}

  pause(name: string): Promise<HandlerStatus> {
    return this.operate(name, () =>
      this.store.write((transaction) =>
        saveHandler(transaction, name, { pausedBy: { code: 'pausedByOperator' } }),
      ),
    );
  }

  resume(name: string): Promise<HandlerStatus> {
    return this.operate(name, () =>
      this.store.write(async (transaction) => {
        await saveHandler(transaction, name, { pausedBy: null, backoffUntil: null });
        await tickOff(transaction, (step) => step.name === 'resume' && step.handler === name);
      }),
    );
  }

  /** Offers a handler the live records, or else the leavers. */
  backfill(
    name: string,
    { leavers, since }: { leavers?: boolean; since?: string },
  ): Promise<HandlerStatus> {
    return this.operate(name, async (handler) => {
      if (!handler.registered) throw new StateError({ code: 'handlerMissing' });
      await assertRestoreIsDone(this.database.reader);
      await (leavers ? this.replays.start(handler, since) : this.backfills.start(handler));
    });
  }

  /** Offers a handler these people, by username or id, as they are now. Returns their ids. */
  async push(name: string, users: readonly string[]): Promise<string[]> {
    const handler = await this.handlers.named(name);
    if (!handler.registered) throw new StateError({ code: 'handlerMissing' });
    // A handler that keeps accounts holds back for itself what a restore makes unsafe.
    if (!handler.keepsAccounts) await assertRestoreIsDone(this.database.reader);
    return this.pusher.pushNamed(handler, users);
  }

  /** Forgets a handler that no replica has, and skips its open deliveries. */
  async retire(name: string): Promise<{ name: string; skipped: number }> {
    await this.handlers.named(name);
    const page = `id IN (SELECT id FROM oneaccess_deliveries WHERE handler = ? LIMIT ${SKIPS_AT_ONCE})`;
    for (let skipped = 0; ;) {
      const count = await this.database.write(async (transaction) => {
        const replicas = await announcements(transaction, transaction.dialect);
        if (replicas.some((replica) => replica.name === name && replica.isRunning)) {
          throw new StateError({ code: 'handlerRunning' });
        }
        const ended = await end(transaction, [page, name], 'skipped');
        // Until its last delivery has ended, it is only owed no more.
        if (ended === SKIPS_AT_ONCE) await saveHandler(transaction, name, { selection: null });
        else await forgetHandler(transaction, name);
        return ended;
      });
      skipped += count;
      if (count < SKIPS_AT_ONCE) return { name, skipped };
      await letOthersWrite();
    }
  }

  private async operate(
    name: string,
    action: (handler: HandlerStatus) => Promise<void>,
  ): Promise<HandlerStatus> {
    await action(await this.handlers.named(name));
    return this.handlers.named(name);
  }
}

async function forgetHandler(transaction: Transaction, name: string): Promise<void> {
  await transaction.remove(HandlerEntity, [{ id: name }]);
  await transaction.query('DELETE FROM oneaccess_subscriptions WHERE handler = ?', [name]);
  await transaction.query('DELETE FROM oneaccess_leases WHERE handler = ?', [name]);
  await forgetJob(transaction, reviewJobOf(name));
  await endReopened(transaction, name, 'skipped');
  await tickOff(transaction, (step) => step.handler === name);
}
