import { Reconciler } from './reconciler.js';
import { ReconciliationSchedule } from './reconciliation.schedule.js';

export const RECONCILIATION_PROVIDERS = [Reconciler, ReconciliationSchedule];
