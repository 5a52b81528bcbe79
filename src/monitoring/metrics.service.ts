import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { CallbackLog, type CallbackEntry } from '../callback/callback.log.js';
import { EventDispatcher } from '../callback/event.dispatcher.js';
import { Database } from '../database/database.js';
import { DELIVERY_STATUSES } from '../deliveries/delivery.entity.js';
import { DeliveryReader } from '../deliveries/delivery.reader.js';
import { HandlerControl } from '../deliveries/handler.control.js';
import { JournalReader } from '../journal/journal.reader.js';
import { ReportStore } from '../journal/report.store.js';
import { REFUSAL_CODES } from '../protocol/oneaccess.error.js';
import { EventRecorder } from '../recording/event.recorder.js';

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
  private readonly lastEvent = new Gauge(
    this.named('last_event_timestamp_seconds', 'When the newest retained event came; 0 if none'),
  );

  constructor(
    log: CallbackLog,
    private readonly database: Database,
    private readonly dispatcher: EventDispatcher,
    private readonly recorder: EventRecorder,
    private readonly deliveryReader: DeliveryReader,
    private readonly journal: JournalReader,
    private readonly handlers: HandlerControl,
    private readonly reports: ReportStore,
  ) {
    log.entries.subscribe((entry) => this.count(entry));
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
    await Promise.all([this.readDatabase(), this.database.probe()]).then(
      () => this.databaseUp.set(1),
      () => this.databaseUp.set(0),
    );
    return this.registry.metrics();
  }

  private count({ type, code, durationMs = 0 }: CallbackEntry): void {
    // A caller can send any type, and each new label would be kept for good.
    this.callbacks.inc({ type: type && this.types.has(type) ? type : 'unknown', code });
    this.latency.observe(durationMs / 1000);
  }

  private async readDatabase(): Promise<void> {
    const [handlers, backlog, newest] = await Promise.all([
      this.handlers.list(),
      this.deliveryReader.backlog(),
      this.journal.newest(),
    ]);
    for (const status of DELIVERY_STATUSES) {
      const groups = backlog.filter((group) => group.status === status);
      const total = groups.reduce((sum, { count }) => sum + count, 0);
      const ages = groups.map(({ oldestCreatedAt }) => Date.now() - Date.parse(oldestCreatedAt));
      this.deliveries.set({ status }, total);
      this.oldestDelivery.set({ status }, Math.max(0, ...ages) / 1000);
    }
    const { open, at, error } = await this.reports.summary();
    this.findings.set(open);
    this.lastComparison.set(at ? Date.parse(at) / 1000 : 0);
    this.comparisonFailed.set(error ? 1 : 0);
    this.paused.reset();
    for (const { name, phase, paused } of handlers) {
      if (phase === 'after-commit') this.paused.set({ handler: name }, Number(paused));
    }
    this.lastEvent.set(newest ? Date.parse(newest.receivedAt) / 1000 : 0);
  }

  private named(name: string, help: string): { name: string; help: string; registers: Registry[] } {
    return { name: `oneaccess_${name}`, help, registers: [this.registry] };
  }
}
