import {
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
} from '@nestjs/common';
import { BackgroundLoop } from '../../platform/common/background-loop.js';
import { messageOf } from '../../platform/common/errors.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { TURN_POLL_MS, Turns } from '../../platform/database/turns.js';
import { markEarlierLeftovers } from '../../records/journal/mark-earlier-leftovers.js';
import { Reconciler } from './reconciler.js';
import type { ReconciliationReport } from './report.interface.js';

/** The service's own runs: by the clock, on one replica at a time, and when an operator asks. */
@Injectable()
export class ReconciliationSchedule implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Reconciliation');
  private readonly loop = new BackgroundLoop(() => this.step());
  private readonly shutdown = new AbortController();
  private asked: Promise<ReconciliationReport> | undefined;

  constructor(
    private readonly database: Database,
    private readonly reconciler: Reconciler,
    private readonly settings: Settings,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    await markEarlierLeftovers(this.database);
    if (this.settings.reconciliation.every > 0) this.loop.start();
  }

  onModuleDestroy(): Promise<void> {
    this.shutdown.abort();
    return this.loop.stop();
  }

  /** Changes nothing. Those who ask together share one run. */
  compareNow(): Promise<ReconciliationReport> {
    return (this.asked ??= this.run(false).finally(() => (this.asked = undefined)));
  }

  private async run(apply: boolean): Promise<ReconciliationReport> {
    const { signal } = this.shutdown;
    const report = await this.reconciler.run(this.reconciler.apiSource(signal), { apply, signal });
    const { open, applied, refused } = report;
    this.logger[open > 0 ? 'warn' : 'log']({
      message: 'Compared with OneAccess',
      open,
      applied,
      cause: refused ?? undefined,
    });
    return report;
  }

  private async step(): Promise<number> {
    const { every, mode } = this.settings.reconciliation;
    try {
      const turns = new Turns(this.database, 'reconciliation-turn', this.shutdown.signal);
      await turns.runIfDue(every, () => this.run(mode === 'apply'));
    } catch (error) {
      if (!this.loop.stopped)
        this.logger.error({ message: 'Cannot compare with OneAccess', cause: messageOf(error) });
    }
    return Math.min(every, TURN_POLL_MS);
  }
}
