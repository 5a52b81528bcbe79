import { Injectable, Logger, type OnApplicationBootstrap } from '@nestjs/common';
import { messageOf } from '../../platform/common/errors.js';
import { Settings } from '../../platform/config/settings.js';
import { Scheduler } from '../../platform/database/scheduler.js';
import { type OnListProgress, type ReconcileOptions, Reconciler } from './reconciler.js';
import type { ReconciliationReport } from './report.interface.js';

/** Runs against the management API: by the clock, on one replica at a time, and when an operator asks. */
@Injectable()
export class ReconciliationSchedule implements OnApplicationBootstrap {
  private readonly logger = new Logger('Reconciliation');
  private asked: Promise<ReconciliationReport> | undefined;

  constructor(
    private readonly reconciler: Reconciler,
    private readonly settings: Settings,
    private readonly scheduler: Scheduler,
  ) {}

  onApplicationBootstrap(): void {
    const { every, mode } = this.settings.reconciliation;
    const run = (): Promise<unknown> =>
      this.run({ apply: mode === 'apply' }).catch((error: unknown) => {
        if (!this.scheduler.signal.aborted)
          this.logger.error({ message: 'Cannot compare with OneAccess', cause: messageOf(error) });
      });
    this.scheduler.periodic({ id: 'reconciliation-turn', period: () => every, run });
  }

  /** Those who ask together for a run that changes nothing share one. */
  runNow(options: ReconcileOptions, onProgress?: OnListProgress): Promise<ReconciliationReport> {
    if (options.apply) return this.run(options, onProgress);
    return (this.asked ??= this.run({}, onProgress).finally(() => (this.asked = undefined)));
  }

  private async run(
    options: ReconcileOptions,
    onProgress?: OnListProgress,
  ): Promise<ReconciliationReport> {
    const { signal } = this.scheduler;
    const source = this.reconciler.apiSource(signal, onProgress);
    const report = await this.reconciler.run(source, { ...options, signal });
    const { open, applied, refused } = report;
    this.logger[open > 0 ? 'warn' : 'log']({
      message: 'Compared with OneAccess',
      open,
      applied,
      cause: refused ?? undefined,
    });
    return report;
  }
}
