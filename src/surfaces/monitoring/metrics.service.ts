import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { ReviewStore } from '../../access/accounts/review/review.store.js';
import { HandlerReader } from '../../access/deliveries/control/handler.reader.js';
import { DELIVERY_STATUSES } from '../../access/deliveries/queue/delivery.entity.js';
import { DeliveryStore } from '../../access/deliveries/queue/delivery.store.js';
import { LeaverReader } from '../../access/leavers/leaver.reader.js';
import { type CallbackEntry, CallbackLog } from '../../intake/callback/callback.log.js';
import { EventDispatcher } from '../../intake/callback/event.dispatcher.js';
import { ReportStore } from '../../intake/reconciliation/report.store.js';
import { EventRecorder } from '../../intake/recording/event.recorder.js';
import { ChatRobot } from '../../operations/concerns/alerts/chat.robot.js';
import { CONCERN_KINDS, KINDS } from '../../operations/concerns/concern-kinds.js';
import type { Concern } from '../../operations/concerns/concern.js';
import { ConcernReader } from '../../operations/concerns/concern.reader.js';
import { REFUSAL_CODES } from '../../protocol/oneaccess.error.js';
import { JournalReader } from '../../records/journal/journal.reader.js';

@Injectable()
export class MetricsService implements OnApplicationBootstrap {
  private types = new Set<string>();
  private readonly registry = new Registry();

  private readonly callbacks = new Counter({
    ...this.named('callbacks_total', 'Callbacks answered'),
    labelNames: ['type', 'code'],
  });
  private readonly latency = new Histogram({
    ...this.named('callback_duration_seconds', 'Time from request to answer'),
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10],
  });
  private readonly queueDepth = new Gauge(this.named('queue_depth', 'Events waiting for a commit'));
  private readonly databaseUp = new Gauge(
    this.named('database_up', 'Whether the database answers and takes writes'),
  );
  private readonly concerns = new Gauge({
    ...this.named('concerns', 'Things that need a person'),
    labelNames: ['kind', 'severity'],
  });
  private readonly alertFailed = new Gauge({
    ...this.named('alert_failed', 'Is 1 if the chat robot did not take the last message'),
    labelNames: ['code'],
  });
  private readonly deliveries = new Gauge({
    ...this.named('deliveries', 'Open deliveries'),
    labelNames: ['status'],
  });
  private readonly oldestDelivery = new Gauge({
    ...this.named('oldest_delivery_age_seconds', 'Age of the oldest open delivery; 0 if none'),
    labelNames: ['status'],
  });
  private readonly paused = new Gauge({
    ...this.named('handler_paused', 'Whether an after-commit handler is paused'),
    labelNames: ['handler'],
  });
  private readonly missing = new Gauge({
    ...this.named('handler_missing', 'Whether no replica has a handler that is still owed events'),
    labelNames: ['handler'],
  });
  private readonly oldestRevocation = new Gauge(
    this.named(
      'oldest_open_revocation_age_seconds',
      'How long a leaver has waited at most; 0 if none does',
    ),
  );
  private readonly revocationTime = new Histogram({
    ...this.named(
      'revocation_duration_seconds',
      "Time from a leaver's event to the end of its delivery",
    ),
    labelNames: ['handler'],
    buckets: [0.1, 1, 10, 60, 300, 900, 3600, 14_400, 86_400],
  });
  private readonly findings = new Gauge(
    this.named('reconciliation_open_findings', 'Left open by the last comparison'),
  );
  private readonly lastComparison = new Gauge(
    this.named('reconciliation_last_success_timestamp_seconds', 'When the last one was; 0 if none'),
  );
  private readonly comparisonFailed = new Gauge(
    this.named(
      'reconciliation_failed',
      'Whether the last run could not compare, or refused to apply',
    ),
  );
  private readonly reviewFindings = new Gauge({
    ...this.named('review_open_findings', "Left open by the last review of a handler's accounts"),
    labelNames: ['handler', 'kind'],
  });
  private readonly reviewAge = new Gauge({
    ...this.named('review_age_seconds', 'Time since the last review that succeeded'),
    labelNames: ['handler'],
  });
  private readonly lastEvent = new Gauge(
    this.named('last_event_timestamp_seconds', 'When the last event came; 0 if none'),
  );

  constructor(
    log: CallbackLog,
    store: DeliveryStore,
    private readonly leavers: LeaverReader,
    private readonly dispatcher: EventDispatcher,
    private readonly recorder: EventRecorder,
    private readonly journal: JournalReader,
    private readonly handlers: HandlerReader,
    private readonly reports: ReportStore,
    private readonly reviews: ReviewStore,
    private readonly concernReader: ConcernReader,
    private readonly robot: ChatRobot,
  ) {
    log.entries.subscribe((entry) => this.count(entry));
    store.revocations.subscribe(({ handler, createdAt }) =>
      this.revocationTime.observe({ handler }, secondsSince(createdAt)),
    );
  }

  /** A series that first appears at 1 shows no increase, so an alert would miss that callback. */
  onApplicationBootstrap(): void {
    this.types = new Set(this.dispatcher.types);
    for (const type of [...this.dispatcher.types, 'unknown']) {
      for (const code of ['200', ...REFUSAL_CODES]) this.callbacks.inc({ type, code }, 0);
    }
  }

  async render(): Promise<string> {
    this.queueDepth.set(this.recorder.queueDepth);
    // The other figures matter most when the database is down, so its failure must not hide them.
    const isUp = await Promise.all([
      this.readConcerns(),
      this.readDatabase(),
      this.readReviews(),
    ]).then(
      ([concerns]) => !concerns.some(({ kind }) => kind === 'database'),
      () => false,
    );
    this.databaseUp.set(Number(isUp));
    this.concerns.set({ kind: 'database', severity: KINDS.database.severity }, Number(!isUp));
    return this.registry.metrics();
  }

  private count({ type, code, durationMs = 0 }: CallbackEntry): void {
    // A caller can send any type, and each new label would be kept for good.
    this.callbacks.inc({ type: type && this.types.has(type) ? type : 'unknown', code });
    this.latency.observe(durationMs / 1000);
  }

  private async readConcerns(): Promise<Concern[]> {
    const concerns = await this.concernReader.list();
    this.concerns.reset();
    for (const kind of CONCERN_KINDS)
      this.concerns.set({ kind, severity: KINDS[kind].severity }, 0);
    for (const { kind, severity } of concerns) this.concerns.inc({ kind, severity });
    const failure = await this.robot.lastFailure();
    this.alertFailed.reset();
    if (failure) this.alertFailed.set({ code: failure.code }, 1);
    return concerns;
  }

  private async readDatabase(): Promise<void> {
    const [{ handlers, backlog }, lastEventAt] = await Promise.all([
      this.handlers.survey(),
      this.journal.lastEventAt(),
    ]);
    for (const status of DELIVERY_STATUSES) {
      const groups = backlog.filter((group) => group.status === status);
      const total = groups.reduce((sum, { count }) => sum + count, 0);
      const ages = groups.map(({ oldestCreatedAt }) => secondsSince(oldestCreatedAt));
      this.deliveries.set({ status }, total);
      this.oldestDelivery.set({ status }, Math.max(0, ...ages));
    }
    const { open, at, error } = await this.reports.summary();
    this.findings.set(open);
    this.lastComparison.set(at ? Date.parse(at) / 1000 : 0);
    this.comparisonFailed.set(error ? 1 : 0);
    const oldestOpenAt = await this.leavers.oldestOpenAt();
    this.oldestRevocation.set(oldestOpenAt ? secondsSince(oldestOpenAt) : 0);
    this.paused.reset();
    this.missing.reset();
    for (const { name, phase, paused, registered } of handlers) {
      if (phase === 'before-commit') continue;
      this.paused.set({ handler: name }, Number(paused));
      this.missing.set({ handler: name }, Number(!registered));
    }
    this.lastEvent.set(lastEventAt ? Date.parse(lastEventAt) / 1000 : 0);
  }

  private async readReviews(): Promise<void> {
    const reviews = await this.reviews.summaries();
    this.reviewFindings.reset();
    this.reviewAge.reset();
    for (const { id: handler, summary } of reviews) {
      if (!summary) continue;
      this.reviewAge.set({ handler }, secondsSince(summary.at));
      for (const [kind, count] of Object.entries(summary.counts))
        this.reviewFindings.set({ handler, kind }, count);
    }
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `oneaccess_${name}`, help, registers: [this.registry] };
  }
}

function secondsSince(time: string): number {
  return Math.max(Date.now() - Date.parse(time), 0) / 1000;
}
