import {
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { BackgroundLoop } from '../common/background-loop.js';
import { messageOf } from '../common/errors.js';
import { ago } from '../common/time.js';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { Transaction } from '../database/transaction.js';
import { withoutOpenDeliveries } from '../deliveries/queue/open-deliveries.js';
import { JournalReader } from '../journal/journal.reader.js';
import { pruneEvents } from '../journal/journal.writer.js';
import { pruneReceipts } from '../journal/receipts.js';
import { pruneLeavers } from '../leavers/ledger.js';
import { pruneRefusals } from '../refusals/forget-refusals.js';

/** Small, so that a callback never waits long behind a batch. */
const BATCH = 250;
const MAX_PAUSE_MS = 600_000;

/** Prunes old refusals, events and leavers that nothing waits for, and the receipts of requests too old to replay. */
@Injectable()
export class RetentionService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Retention');
  private readonly loop = new BackgroundLoop(() => this.sweep());

  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
    private readonly settings: Settings,
  ) {}

  onApplicationBootstrap(): void {
    this.loop.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.loop.stop();
  }

  private async sweep(): Promise<number> {
    const { retention, leaverRetention } = this.settings;
    const cutoff = ago(retention);
    const leaverCutoff = ago(leaverRetention);
    try {
      // Before the events, or a refusal would outlast the event that resolved it.
      await this.database.write((transaction) => pruneRefusals(transaction, cutoff));
      await this.pruneEvents(cutoff);
      await this.pruneAll(pruneReceipts, cutoff);
      await this.pruneAll(pruneLeavers, leaverCutoff);
    } catch (error) {
      this.logger.warn({ message: 'Pruning failed and will be retried', cause: messageOf(error) });
    }
    return Math.min(retention, leaverRetention, MAX_PAUSE_MS);
  }

  /** Walks the journal from its start until it meets a batch with nothing old in it. */
  private async pruneEvents(cutoff: string): Promise<void> {
    let kept = 0;
    for (let position = 0; !this.loop.stopped;) {
      const old = await this.journal.olderThan(cutoff, position, BATCH);
      if (old.length === 0) break;
      position = Math.max(...old);
      const unneeded = await withoutOpenDeliveries(this.database.reader, old);
      kept += old.length - unneeded.length;
      if (unneeded.length === 0) continue;
      await this.database.write((transaction) => pruneEvents(transaction, unneeded));
    }
    if (kept === 0) return;
    const message = 'Events are kept past their retention, since a handler is still owed them';
    this.logger.warn({ message, count: kept });
  }

  private async pruneAll(
    prune: (transaction: Transaction, cutoff: string, limit: number) => Promise<number>,
    cutoff: string,
  ): Promise<void> {
    for (let pruned = BATCH; pruned === BATCH && !this.loop.stopped;) {
      pruned = await this.database.write((transaction) => prune(transaction, cutoff, BATCH));
    }
  }
}
