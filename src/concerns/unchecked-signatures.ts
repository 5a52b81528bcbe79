import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { hasElapsed } from '../common/time.js';
import { Settings } from '../config/settings.js';
import { Database } from '../database/database.js';
import { SharedValue } from '../database/shared-value.js';

/** Another replica may have noted the opposite meanwhile, so the same fact is noted again after this. */
const REPEAT_MS = 60_000;

/** Since when callbacks have been signed while signing is off. Null if the last one was not so. */
export const UNCHECKED_SINCE = new SharedValue<string | null>('unchecked-signatures');

/** Keeps that fact in the database, where the other replicas and `status` find it. */
@Injectable()
export class UncheckedSignatures implements OnApplicationBootstrap {
  private last: { isUnchecked: boolean; at: number } | undefined;

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    const isChecking = this.settings.signatureKeys.length > 0;
    if (isChecking && (await UNCHECKED_SINCE.read(this.database.reader))) this.note(false);
  }

  /** Writes in the background. */
  note(isUnchecked: boolean): void {
    if (this.last?.isUnchecked === isUnchecked && !hasElapsed(REPEAT_MS, this.last.at)) return;
    this.last = { isUnchecked, at: Date.now() };
    this.database
      .write(async (transaction) => {
        if (Boolean(await UNCHECKED_SINCE.read(transaction)) === isUnchecked) return;
        await UNCHECKED_SINCE.write(transaction, isUnchecked ? new Date().toISOString() : null);
      })
      .catch(() => undefined);
  }
}
