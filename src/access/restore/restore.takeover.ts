import { Injectable, type OnApplicationBootstrap, type OnModuleInit } from '@nestjs/common';
import {
  isCopy,
  isMarkedAsCopy,
  takeCopyMark,
  takeRestorers,
} from '../../platform/database/copy-mark.js';
import { Database } from '../../platform/database/database.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { skipLostStretch } from '../../records/journal/lost-stretches.js';
import {
  saveRestore,
  type StepLeft,
  unfinishedRestore,
} from '../../records/journal/unfinished-restore.js';
import { addEntries, RECEIVER } from '../../records/trail/trail.writer.js';
import { forgetClaims } from '../accounts/links/links.js';
import { pauseAfterRestore } from '../deliveries/control/pause-after-restore.js';
import { lastingHandlers, type Subscription } from '../deliveries/queue/handler.entity.js';
import { HandlerRegistry } from '../handlers/handler.registry.js';

/** If the database is a copy, makes it safe to go on from, and notes the steps that are left. */
@Injectable()
export class RestoreTakeover implements OnModuleInit, OnApplicationBootstrap {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
    private readonly registry: HandlerRegistry,
  ) {}

  /** Before anything else writes. It happens once, and whole or not at all. */
  async onModuleInit(): Promise<void> {
    // Asked first without the lock, since a database that takes no writes must not stop the start.
    if (!(await isCopy(this.database.reader))) return;
    await this.database.write(async (transaction) => {
      if (await isMarkedAsCopy(transaction.runner)) await this.takeOver(transaction);
    });
  }

  /** Which handlers keep accounts may have changed since the backup, and only their code can tell. */
  async onApplicationBootstrap(): Promise<void> {
    const own = this.registry.inPhase('after-commit');
    if (own.length === 0 || !(await unfinishedRestore(this.database.reader))) return;
    await this.database.write(async (transaction) => {
      const restore = await unfinishedRestore(transaction);
      // From then on, a review that is not listed may have been done.
      if (restore?.steps[0]?.name !== 'reconcile') return;
      const others = restore.steps.filter(
        (step) => step.name !== 'review' || !own.some(({ name }) => name === step.handler),
      );
      await saveRestore(transaction, { ...restore, steps: [...others, ...reviewsOf(own)] });
    });
  }

  private async takeOver(transaction: Transaction): Promise<void> {
    const backupAt = (await takeCopyMark(transaction)) ?? (await this.journal.lastEventAt());
    const lastLost = await skipLostStretch(transaction, await this.journal.position());
    const paused = await pauseAfterRestore(transaction, lastLost);
    await forgetClaims(transaction);
    const restorers = (await takeRestorers(transaction)).map((who) => ({
      ...who,
      via: 'command' as const,
    }));
    const entry = {
      action: 'restore',
      details: { backupAt: backupAt ?? undefined },
      outcome: 'done',
    } as const;
    await addEntries(
      transaction,
      (restorers.length > 0 ? restorers : [RECEIVER]).map((actor) => ({ ...actor, ...entry })),
    );

    const steps: StepLeft[] = [
      { name: 'reconcile' },
      ...paused.map((handler) => ({ name: 'resume' as const, handler })),
      ...reviewsOf(await lastingHandlers(transaction)),
    ];
    await saveRestore(transaction, { restoredAt: new Date().toISOString(), backupAt, steps });
  }
}

function reviewsOf(handlers: readonly Subscription[]): StepLeft[] {
  return handlers
    .filter(({ keepsAccounts }) => keepsAccounts)
    .map(({ name }) => ({ name: 'review', handler: name }));
}
