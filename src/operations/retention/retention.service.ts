import { Injectable, Logger, type OnApplicationBootstrap } from '@nestjs/common';
import { withoutOpenDeliveries } from '../../access/deliveries/queue/open-deliveries.js';
import { pruneLeavers } from '../../access/leavers/ledger.js';
import { messageOf } from '../../platform/common/errors.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { Scheduler } from '../../platform/database/scheduler.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import { Transaction } from '../../platform/database/transaction.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { pruneEvents } from '../../records/journal/journal.writer.js';
import { pruneReceipts } from '../../records/journal/receipts.js';
import { pruneRefusals } from '../../records/refusals/forget-refusals.js';
import { pruneTrail } from '../../records/trail/trail.writer.js';

/** Small, so that a callback never waits long behind a batch. */
const BATCH = 250;
const MAX_PAUSE_MS = 600_000;

/** How far one sweep may go past the last, so that a clock in the wrong year does not prune everything. */
const MAX_STEP_MS = 86_400_000;

/** The latest time, in milliseconds, from which a sweep has counted back. */
const PRUNED_AS_OF = new SharedValue<number>('pruned-as-of');

/** Prunes old refusals, events and leavers that nothing waits for, the old trail, and the receipts of requests too old to replay. */
@Injectable()
export class RetentionService implements OnApplicationBootstrap {
  private readonly logger = new Logger('Retention');

  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
    private readonly settings: Settings,
    private readonly scheduler: Scheduler,
  ) {}

  onApplicationBootstrap(): void {
    this.scheduler.repeat(() => this.sweep());
  }

  private async sweep(): Promise<number> {
    const { retention, leaverRetention } = this.settings;
    const counts = { refusals: 0, events: 0, receipts: 0, leavers: 0, trail: 0 };
    try {
      const asOf = await this.advance();
      const cutoff = new Date(asOf - retention).toISOString();
      const leaverCutoff = new Date(asOf - leaverRetention).toISOString();
      // Before the events, or a refusal would outlast the event that resolved it.
      counts.refusals = await this.database.write((transaction) =>
        pruneRefusals(transaction, cutoff),
      );
      counts.events = await this.pruneEvents(cutoff);
      counts.receipts = await this.pruneAll(pruneReceipts, cutoff);
      counts.leavers = await this.pruneAll(pruneLeavers, leaverCutoff);
      counts.trail = await this.pruneAll(pruneTrail, leaverCutoff);
    } catch (error) {
      this.logger.warn({ message: 'Pruning failed and will be retried', cause: messageOf(error) });
    }
    if (Object.values(counts).some(Boolean)) this.logger.log({ message: 'Pruned', ...counts });
    return Math.min(retention, leaverRetention, MAX_PAUSE_MS);
  }

  /** Notes and returns the time from which this sweep counts back. */
  private async advance(): Promise<number> {
    const now = Date.now();
    // Without a note, the last event shows how far the time had come.
    const known =
      (await PRUNED_AS_OF.read(this.database.reader)) ?? (await this.journal.lastEventAt());
    const last = new Date(known ?? now).getTime();
    const asOf = Math.min(now, last + MAX_STEP_MS);
    if (asOf < now) {
      const message =
        'Pruning catches up a day at a time. Unless the service was stopped or idle for days, check the clock';
      this.logger.warn({ message, asOf: new Date(asOf).toISOString() });
    }
    // It never goes back, or one start in 1970 would leave decades to catch up on.
    if (asOf > last)
      await this.database.write((transaction) => PRUNED_AS_OF.write(transaction, asOf));
    return asOf;
  }

  /** Walks the journal from its start until it meets a batch with nothing old in it. */
  private async pruneEvents(cutoff: string): Promise<number> {
    let [pruned, kept] = [0, 0];
    for (let position = 0; !this.scheduler.signal.aborted;) {
      const old = await this.journal.olderThan(cutoff, position, BATCH);
      if (old.length === 0) break;
      position = Math.max(...old);
      const unneeded = await withoutOpenDeliveries(this.database.reader, old);
      kept += old.length - unneeded.length;
      if (unneeded.length === 0) continue;
      await this.database.write((transaction) => pruneEvents(transaction, unneeded));
      pruned += unneeded.length;
    }
    const message = 'Events are kept past their retention, since a handler is still owed them';
    if (kept > 0) this.logger.warn({ message, count: kept });
    return pruned;
  }

  private async pruneAll(
    prune: (transaction: Transaction, cutoff: string, limit: number) => Promise<number>,
    cutoff: string,
  ): Promise<number> {
    let total = 0;
    for (let pruned = BATCH; pruned === BATCH && !this.scheduler.signal.aborted;) {
      pruned = await this.database.write((transaction) => prune(transaction, cutoff, BATCH));
      total += pruned;
    }
    return total;
  }
}
