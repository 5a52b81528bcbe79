import { Injectable, Logger, type OnApplicationBootstrap } from '@nestjs/common';
import { messageOf } from '../../platform/common/errors.js';
import { Database } from '../../platform/database/database.js';
import { Scheduler } from '../../platform/database/scheduler.js';
import { Alerter } from './alerts/alerter.js';
import { afterOutage } from './concern-words.js';
import { type Concern, keyOf } from './concern.js';
import { BEGINNINGS, ConcernReader, toConcern } from './concern.reader.js';

const LOOK_MS = 5000;

/** Looks at the concerns every few seconds, and tells the log and the chat of each start and end. */
@Injectable()
export class ConcernWatch implements OnApplicationBootstrap {
  private readonly logger = new Logger('Concerns');
  private open = new Map<string, Concern & { since: string }>();
  private lookedAt = new Date().toISOString();

  constructor(
    private readonly database: Database,
    private readonly reader: ConcernReader,
    private readonly alerter: Alerter,
    private readonly scheduler: Scheduler,
  ) {}

  onApplicationBootstrap(): void {
    // Not at once, since the other replicas' handlers may not have been announced yet.
    this.scheduler.repeat(() => this.look().then(() => LOOK_MS), LOOK_MS);
  }

  async look(): Promise<void> {
    const now = new Date().toISOString();
    const concerns = await this.reader.list().catch((error: unknown) => {
      if (!this.open.has('database'))
        this.logger.error({ message: 'Cannot work out the concerns', cause: messageOf(error) });
      // That the others cannot be read does not end them.
      return [toConcern({ kind: 'database' }, this.reader.hasApi), ...this.open.values()];
    });
    this.update(concerns);
    this.lookedAt = now;
    const { signal } = this.scheduler;
    try {
      await this.alerter.tell([...this.open.values()], signal);
      if (!this.open.has('database')) await this.saveBeginnings();
    } catch (error) {
      // The next look tries again.
      if (signal.aborted) return;
      this.logger.warn({ message: 'Cannot note the concerns', cause: messageOf(error) });
    }
  }

  private update(concerns: readonly Concern[]): void {
    const before = this.open;
    this.open = new Map(
      concerns.map((concern) => {
        const key = keyOf(concern);
        // Callbacks may have been refused at any time since the last look.
        const began = concern.kind === 'database' ? this.lookedAt : new Date().toISOString();
        const since = concern.since ?? before.get(key)?.since ?? began;
        return [key, { ...concern, since }];
      }),
    );
    for (const [key, { kind, severity, handler, since, message, advice }] of this.open) {
      if (before.has(key)) continue;
      const line = {
        message: 'A concern began',
        kind,
        handler,
        since,
        cause: message,
        hint: advice,
      };
      this.logger[severity === 'critical' ? 'error' : 'warn'](line);
    }
    for (const [key, { kind, handler, since }] of before) {
      if (this.open.has(key)) continue;
      const line = { message: 'A concern ended', kind, handler };
      if (kind !== 'database') this.logger.log(line);
      else this.logger.warn({ ...line, hint: afterOutage(since, 'en', this.reader.hasApi) });
    }
  }

  private async saveBeginnings(): Promise<void> {
    const saved = Object.keys((await BEGINNINGS.read(this.database.reader)) ?? {});
    if (saved.length === this.open.size && saved.every((key) => this.open.has(key))) return;
    const beginnings = Object.fromEntries([...this.open].map(([key, { since }]) => [key, since]));
    await this.database.write((transaction) => BEGINNINGS.write(transaction, beginnings));
  }
}
