import { Injectable } from '@nestjs/common';
import { ReviewStore } from '../../access/accounts/review/review.store.js';
import { handlerHealth } from '../../access/deliveries/control/handler-health.js';
import { storedHandler } from '../../access/deliveries/queue/handler.entity.js';
import { howToReview, SERVICE_PATHS } from '../../access/handlers/service-paths.js';
import { LeaverReader } from '../../access/leavers/leaver.reader.js';
import { MassRemovalReader } from '../../access/leavers/mass-removal.reader.js';
import { ReportStore } from '../../intake/reconciliation/report.store.js';
import type { Message } from '../../platform/common/messages/message.js';
import { shellWord } from '../../platform/common/text.js';
import { ago } from '../../platform/common/time.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { unfinishedRestore } from '../../records/journal/unfinished-restore.js';
import { openRefusals } from '../../records/refusals/open-refusals.js';
import { URL_CHECK } from '../../records/refusals/stored-refusals.js';
import { Authenticator } from '../operators/authenticator.js';
import { CONCERN_KINDS, KINDS, RESTORE_STEPS, type RestoreStep } from './concern-kinds.js';
import { wordsOf } from './concern-words.js';
import { type Concern, keyOf, MAX_COUNT } from './concern.js';

const COUNT_LIMIT = MAX_COUNT + 1;

/** How long a refusal counts even if the next callback is accepted, so that it is seen and told. */
const REFUSAL_SHOWN_MS = 15_000;

/** When each open concern began, by its key. A pause, for one, has no other record of that. */
export const BEGINNINGS = new SharedValue<Record<string, string>>('concerns');

type Facts = Pick<Concern, 'kind'> &
  Partial<Pick<Concern, 'severity' | 'since' | 'handler' | 'count' | 'command' | 'restore'>>;

/** Works out what needs a person. It asks only the database, so every process finds the same. */
@Injectable()
export class ConcernReader {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly journal: JournalReader,
    private readonly leavers: LeaverReader,
    private readonly removal: MassRemovalReader,
    private readonly reports: ReportStore,
    private readonly reviews: ReviewStore,
    private readonly authenticator: Authenticator,
  ) {}

  /** Without the management API, `reconcile` needs a file, and the advice must say so. */
  get hasApi(): boolean {
    return this.settings.reconciliation.api !== undefined;
  }

  private get reconcileCommand(): string {
    return this.hasApi ? 'reconcile' : 'reconcile --file FILE';
  }

  /** The most urgent first. Throws if the database cannot be read. */
  async list(): Promise<Concern[]> {
    // Each of these runs every few seconds, so none may cost more as the data grows.
    const sources = await Promise.all([
      this.unwritableDatabase(),
      this.massRemoval(),
      this.overdueLeavers(),
      this.troubledHandlers(),
      this.unfinishedRestore(),
      this.refusedCallbacks(),
      this.reconciliation(),
      this.reviewedAccounts(),
    ]);
    const beginnings = (await BEGINNINGS.read(this.database.reader)) ?? {};
    return sources
      .flat()
      .map((facts) => toConcern(facts, this.hasApi))
      .map((concern) => ({ ...concern, since: beginnings[keyOf(concern)] ?? concern.since }))
      .sort((left, right) => CONCERN_KINDS.indexOf(left.kind) - CONCERN_KINDS.indexOf(right.kind));
  }

  /** Where people open the console, if it is on. */
  async consoleAddress(): Promise<string | undefined> {
    if (this.settings.consoleUrl) return this.settings.consoleUrl;
    const paths = await SERVICE_PATHS.read(this.database.reader);
    if (!paths?.console) return undefined;
    const isOn = paths.hasAdminToken || (await this.authenticator.hasOperators());
    return isOn ? paths.console : undefined;
  }

  /** What stands in for the command, in a concern about a review that no command can make. */
  async otherWay({ kind, handler, command }: Concern): Promise<Message | undefined> {
    const isReview = kind === 'review-open' || kind === 'review-failed';
    return isReview && handler && !command ? howToReview(this.database.reader, handler) : undefined;
  }

  private unwritableDatabase(): Promise<Facts[]> {
    return this.database.probe().then(
      () => [],
      () => [{ kind: 'database' }],
    );
  }

  private async massRemoval(): Promise<Facts[]> {
    const since = await this.removal.startedAt();
    if (!since) return [];
    const count = await this.removal.countClosing({ limit: COUNT_LIMIT });
    return [{ kind: 'mass-removal', since, count, command: 'release --dry-run' }];
  }

  private async overdueLeavers(): Promise<Facts[]> {
    const since = await this.leavers.oldestOpenAt();
    const cutoff = ago(this.settings.leaverDeadline);
    if (!since || since >= cutoff) return [];
    const count = await this.leavers.countWaiting(cutoff, COUNT_LIMIT);
    return [{ kind: 'leaver-overdue', since, count, command: 'deliveries' }];
  }

  private async troubledHandlers(): Promise<Facts[]> {
    const facts: Facts[] = [];
    for (const health of await handlerHealth(this.database, COUNT_LIMIT)) {
      const { name: handler, failed, failing, oldestFailedAt, oldestFailingAt, seenAt } = health;
      const to = (command: string): Partial<Facts> => ({
        handler,
        command: `${command} ${shellWord(handler)}`,
      });
      const retry = to('retry --handler');
      if (failed > 0)
        facts.push({ kind: 'delivery-failed', count: failed, since: oldestFailedAt, ...retry });
      if (failing > 0)
        facts.push({ kind: 'handler-failing', count: failing, since: oldestFailingAt, ...retry });
      if (health.isPaused) facts.push({ kind: 'handler-paused', ...to('resume') });
      if (health.isMissing) facts.push({ kind: 'handler-missing', since: seenAt, ...to('retire') });
    }
    return facts;
  }

  private async unfinishedRestore(): Promise<Facts[]> {
    const restore = await unfinishedRestore(this.database.reader);
    if (!restore) return [];
    const { restoredAt: since, backupAt } = restore;
    const left = restore.steps.map(({ name }) => name);
    const steps = (Object.keys(RESTORE_STEPS) as RestoreStep[]).filter((step) => {
      const { shownUntil } = RESTORE_STEPS[step];
      return shownUntil === 'end' || left.includes(shownUntil);
    });
    const command = left.includes('reconcile') ? this.reconcileCommand : 'handlers';
    return [{ kind: 'restored', since, command, restore: { backupAt, steps } }];
  }

  private async refusedCallbacks(): Promise<Facts[]> {
    const eventAt = (await this.journal.lastEventAt()) ?? '';
    const urlCheckAt = (await URL_CHECK.read(this.database.reader)) ?? '';
    const acceptedAt = eventAt > urlCheckAt ? eventAt : urlCheckAt;
    const justNow = ago(REFUSAL_SHOWN_MS);
    const unnamedAfter = acceptedAt < justNow ? acceptedAt : justNow;
    const { count, since } = await openRefusals(this.database.reader, unnamedAfter, COUNT_LIMIT);
    return count > 0 ? [{ kind: 'callback-refused', since, count }] : [];
  }

  private async reconciliation(): Promise<Facts[]> {
    const { open, at, error, failedAt } = await this.reports.summary();
    const facts: Facts[] = [];
    const command = this.reconcileCommand;
    if (open > 0) facts.push({ kind: 'reconciliation-open', since: at, count: open, command });
    if (error) facts.push({ kind: 'reconciliation-failed', since: failedAt, command });
    return facts;
  }

  private async reviewedAccounts(): Promise<Facts[]> {
    const facts: Facts[] = [];
    for (const { id: handler, summary, failure } of await this.reviews.summaries()) {
      const stored = await storedHandler(this.database.reader, handler);
      const command = stored?.isInApplication ? null : `review ${shellWord(handler)}`;
      if (failure) facts.push({ kind: 'review-failed', handler, since: failure.at, command });
      if (!summary?.open) continue;
      const { at: since, open: count, counts } = summary;
      const severity = counts.leaver > 0 ? 'critical' : 'warning';
      facts.push({ kind: 'review-open', severity, handler, since, count, command });
    }
    return facts;
  }
}

export function toConcern(facts: Facts, hasApi: boolean): Concern {
  const { kind, since = null, handler = null, count = null, command, restore = null } = facts;
  const { page, severity } = KINDS[kind];
  return {
    kind,
    severity: facts.severity ?? severity,
    ...wordsOf({ kind, handler, count, restore }, 'en', { hasApi }),
    since,
    handler,
    count,
    page,
    command: command ? `oneaccess-receiver ${command}` : null,
    restore,
  };
}
