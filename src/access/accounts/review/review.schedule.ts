import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { BackgroundLoop } from '../../../platform/common/background-loop.js';
import { messageOf } from '../../../platform/common/errors.js';
import { inWords } from '../../../platform/common/messages/message.js';
import { Settings } from '../../../platform/config/settings.js';
import { Database } from '../../../platform/database/database.js';
import { TURN_POLL_MS, Turns } from '../../../platform/database/turns.js';
import { storedHandler } from '../../deliveries/queue/handler.entity.js';
import { type Reviewable, Reviewer, type ReviewOptions } from './reviewer.js';

/** The service's own reviews: by the clock, on one replica at a time, and when an operator asks. */
@Injectable()
export class ReviewSchedule implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly loop = new BackgroundLoop(() => this.step());
  private readonly shutdown = new AbortController();
  /** Each review holds a whole system in memory, so they take turns. */
  private lastReview = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly reviewer: Reviewer,
    private readonly settings: Settings,
  ) {}

  /** Not at once, since a host's own providers may still be connecting to the system. */
  onApplicationBootstrap(): void {
    if (this.pauseMs > 0) this.loop.start(this.pauseMs);
  }

  async onModuleDestroy(): Promise<void> {
    this.shutdown.abort();
    await Promise.all([this.loop.stop(), this.lastReview]);
  }

  /** It never rejects: the outcome is stored, and logged. */
  review(handler: Reviewable, options: ReviewOptions = {}): Promise<void> {
    const { logger } = handler;
    const { signal } = this.shutdown;
    return (this.lastReview = this.lastReview.then(async () => {
      try {
        const { report, refusal } = await this.reviewer.run(handler, options, signal);
        const { open } = report;
        const cause = refusal && inWords(refusal);
        logger[open > 0 ? 'warn' : 'log']({ message: 'Reviewed the accounts', open, cause });
      } catch (error) {
        if (!signal.aborted)
          logger.error({ message: 'Cannot review the accounts', cause: messageOf(error) });
      }
    }));
  }

  private get pauseMs(): number {
    return Math.min(this.settings.reviewEvery, TURN_POLL_MS);
  }

  private async step(): Promise<number> {
    for (const handler of this.reviewer.handlers) {
      // It fails only while the database is down, which is a concern of its own.
      await this.reviewIfDue(handler).catch(() => undefined);
    }
    return this.pauseMs;
  }

  private async reviewIfDue(handler: Reviewable): Promise<void> {
    // Its system may be down for maintenance.
    if ((await storedHandler(this.database.reader, handler.name))?.pausedReason) return;
    const id = `review-turn-${Buffer.from(handler.name).toString('hex')}`;
    const turns = new Turns(this.database, id, this.shutdown.signal);
    await turns.runIfDue(this.settings.reviewEvery, () => this.review(handler));
  }
}
