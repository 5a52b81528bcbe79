import { Reconciler } from './reconciler.js';
import { ReconciliationSchedule } from './reconciliation.schedule.js';
import { ReportStore } from './report.store.js';

export const RECONCILIATION_PROVIDERS = [ReportStore, Reconciler, ReconciliationSchedule];
