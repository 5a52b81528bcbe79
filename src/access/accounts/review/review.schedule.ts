import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { messageOf } from '../../../platform/common/errors.js';
import { inWords } from '../../../platform/common/messages/message.js';
import { Settings } from '../../../platform/config/settings.js';
import { Database } from '../../../platform/database/database.js';
import { Scheduler } from '../../../platform/database/scheduler.js';
import { isReviewNext } from '../../../records/journal/unfinished-restore.js';
import { reviewJobOf, storedHandler } from '../../deliveries/queue/handler.entity.js';
import { ReviewStore } from './review.store.js';
import { type Reviewable, Reviewer, type ReviewOptions, type ReviewOutcome } from './reviewer.js';

/** A host's own providers may still be connecting to the system. */
const FIRST_REVIEW_MS = 30_000;
/** While a restore waits for a review: at once, and after one that has failed, not so soon. */
const AFTER_RESTORE_MS = { first: 1000, again: 30_000 };

/** From the last review to one that a delivery has asked for. Each lists the whole system. */
const WHEN_WANTED_MS = 40_000;

/** Its system may have been down, and what a delivery left to it must not wait for a day. */
const AFTER_FAILURE_MS = 300_000;

/** Runs the reviews: by the clock, after a restore, when a delivery has left something to them, and when an operator asks. */
@Injectable()
export class ReviewSchedule implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly startedAt = performance.now();
  /** Each review holds a whole system in memory, so they take turns. */
  private lastReview: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly reviewer: Reviewer,
    private readonly store: ReviewStore,
    private readonly scheduler: Scheduler,
    private readonly settings: Settings,
  ) {}

  onApplicationBootstrap(): void {
    for (const handler of this.reviewer.handlers) {
      this.scheduler.periodic({
        id: reviewJobOf(handler.name),
        period: () => this.periodOf(handler.name),
        // Its failure is stored and logged.
        run: () => this.review(handler).catch(() => undefined),
      });
    }
  }

  onModuleDestroy(): Promise<unknown> {
    return this.lastReview;
  }

  review(handler: Reviewable, options: ReviewOptions = {}): Promise<ReviewOutcome> {
    const { name, logger } = handler;
    const { signal } = this.scheduler;
    const turn = this.lastReview;
    const outcome = this.store.whileRunning(name, () =>
      turn.then(() => this.reviewer.run(handler, options, signal)),
    );
    this.lastReview = outcome.then(
      ({ report: { open, closingsToCome }, refusal }) => {
        const cause = refusal && inWords(refusal);
        logger[open > 0 ? 'warn' : 'log']({
          message: 'Reviewed the accounts',
          open,
          closingsToCome,
          cause,
        });
      },
      (error: unknown) => {
        if (!signal.aborted)
          logger.error({ message: 'Cannot review the accounts', cause: messageOf(error) });
      },
    );
    return outcome;
  }

  private async periodOf(name: string): Promise<number> {
    const { reader } = this.database;
    const stored = await storedHandler(reader, name);
    // Its system may be down for maintenance.
    if (stored?.pausedBy) return 0;
    if (await isReviewNext(reader, name))
      return AFTER_RESTORE_MS[(await this.hasFailed(name)) ? 'again' : 'first'];
    const { reviewEvery } = this.settings;
    const isTooSoon = performance.now() - this.startedAt < Math.min(reviewEvery, FIRST_REVIEW_MS);
    if (reviewEvery === 0 || isTooSoon) return 0;
    if (stored?.isReviewWanted) return Math.min(reviewEvery, WHEN_WANTED_MS);
    return (await this.hasFailed(name)) ? Math.min(reviewEvery, AFTER_FAILURE_MS) : reviewEvery;
  }

  private async hasFailed(name: string): Promise<boolean> {
    return (await this.store.summaries()).some(({ id, failure }) => id === name && failure);
  }
}
