import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../../../platform/common/errors.js';
import { inWords, type Message } from '../../../platform/common/messages/message.js';
import { excerpt } from '../../../platform/common/text.js';
import { Database } from '../../../platform/database/database.js';
import type { Transaction } from '../../../platform/database/transaction.js';
import {
  noteReviewSeen,
  REVIEW_PULSE_MS,
  saveHandler,
} from '../../deliveries/queue/handler.entity.js';
import { countClosingsToCome } from '../../deliveries/queue/open-deliveries.js';
import { isSameText } from '../../handlers/account-system.js';
import { applyLimitOf } from '../../leavers/apply-limit.js';
import type { ConflictMessage } from '../conflict.js';
import {
  type Finding,
  FINDING_KINDS,
  MAX_STORED_FINDINGS,
  ofKind,
  type ReviewReport,
  toReport,
} from './report.js';
import { ReviewEntity } from './review.entity.js';

export interface LastReview extends ReviewReport {
  /** Its name. */
  handler: string;
  /** At most 1000 of each kind. */
  findings: Finding[];
  /** Why a later review failed, or why this one was not applied. */
  error: string | null;
  codedError: Message | null;
}

@Injectable()
export class ReviewStore {
  constructor(private readonly database: Database) {}

  /** Of every handler, and without the findings, so that it is cheap to ask. */
  summaries(): Promise<Omit<ReviewEntity, 'findings'>[]> {
    return this.database.reader.manager.find(ReviewEntity, {
      select: { id: true, summary: true, failure: true },
      order: { id: 'ASC' },
    });
  }

  async last(handler: string): Promise<LastReview> {
    const stored = await this.database.reader.manager.findOneBy(ReviewEntity, {
      id: excerpt(handler),
    });
    const codedError = stored?.failure?.cause ?? null;
    if (!stored?.summary) throw new NotFoundError(codedError ?? { code: 'neverReviewed' });
    const error = codedError && inWords(codedError);
    const closingsToCome = await countClosingsToCome(this.database.reader, handler);
    return {
      nameless: [],
      applyLimit: applyLimitOf(0),
      ...stored.summary,
      counts: { ...toReport(handler, 0, []).counts, ...stored.summary.counts },
      closingsToCome,
      handler,
      findings: stored.findings ?? [],
      error,
      codedError,
    };
  }

  /** Without a report, the last one stays. */
  save(id: string, report: ReviewReport | undefined, cause: Message | undefined): Promise<void> {
    return this.database.write(async (transaction) => {
      // The handler may not have started yet.
      await saveHandler(transaction, id, { keepsAccounts: true });
      if (report?.findings.some(({ applied }) => applied))
        await askForConfirmation(transaction, id);
      await transaction.insert(ReviewEntity, [{ id }], 'ON CONFLICT DO NOTHING');
      const failure = cause ? { at: new Date().toISOString(), cause } : null;
      await transaction.update(ReviewEntity, { id }, { failure, ...(report && toColumns(report)) });
    });
  }

  /** Counts findings as applied, since a person has mended them by another way than the review. */
  noteMended(id: string, isMended: (finding: Finding) => boolean): Promise<void> {
    return this.database.write(async (transaction) => {
      const { summary, findings } =
        (await transaction.manager.findOneBy(ReviewEntity, { id })) ?? {};
      const mended = findings?.filter((finding) => !finding.applied && isMended(finding)) ?? [];
      if (!summary || mended.length === 0) return;
      for (const finding of mended) {
        finding.applied = true;
        summary.open -= 1;
        summary.counts[finding.kind] -= 1;
      }
      await transaction.update(ReviewEntity, { id }, { summary, findings });
      await askForConfirmation(transaction, id);
    });
  }

  /** Lets every process see that a handler's review runs. Without the database, that matters least. */
  async whileRunning<T>(id: string, review: () => Promise<T>): Promise<T> {
    const note = (reviewSeenAt: number | null): Promise<void> =>
      this.database
        .write((transaction) => noteReviewSeen(transaction, id, reviewSeenAt))
        .catch(() => undefined);
    const pulse = setInterval(() => void note(Date.now()), REVIEW_PULSE_MS);
    try {
      await note(Date.now());
      return await review();
    } finally {
      clearInterval(pulse);
      await note(null);
    }
  }
}

/** A delivery that is queued may yet fail, so the next review comes soon, and shows what came of it. */
function askForConfirmation(transaction: Transaction, handler: string): Promise<void> {
  return saveHandler(transaction, handler, { isReviewWanted: true });
}

/** Takes a user out of the stored reports. A failure's cause may name them too. */
export async function forgetInReviews(
  transaction: Transaction,
  userId: string,
  usernames: readonly string[],
): Promise<void> {
  const isTheirs = (finding: Finding): boolean =>
    finding.userId
      ? [finding.userId, (finding.conflict as ConflictMessage | undefined)?.ownerId].includes(
          userId,
        )
      : usernames.some((name) => isSameText(name, finding.username));
  for (const { id, findings, failure } of await transaction.manager.find(ReviewEntity)) {
    const namesThem = usernames.some((name) => name && JSON.stringify(failure).includes(name));
    if (failure && namesThem) failure.cause = { code: 'causeErased' };
    const others = findings?.filter((finding) => !isTheirs(finding)) ?? null;
    await transaction.update(ReviewEntity, { id }, { findings: others, failure });
  }
}

function toColumns({
  findings,
  nameless,
  closingsToCome,
  ...summary
}: ReviewReport): Partial<ReviewEntity> {
  const kept = FINDING_KINDS.flatMap((kind) =>
    ofKind(findings, kind).slice(0, MAX_STORED_FINDINGS),
  );
  return {
    summary: { ...summary, nameless: nameless.slice(0, MAX_STORED_FINDINGS) },
    findings: kept,
  };
}
