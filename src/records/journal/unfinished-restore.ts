// A backup does not know who has left or come back since it was made. Until its steps are done, nothing
// may open or close accounts on the strength of it. Whatever does a step ticks it off here.
import { StateError } from '../../platform/common/errors.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import type { Queryable, Transaction } from '../../platform/database/transaction.js';

export type StepLeft =
  { name: 'reconcile'; handler?: undefined } | { name: 'resume' | 'review'; handler: string };

export interface Restore {
  restoredAt: string;
  /** Of a copy that does not know when it was made, its last event; null if it has none. */
  backupAt: string | null;
  /** In the order in which to do them. */
  steps: StepLeft[];
}

const RESTORE = new SharedValue<Restore | null>('restore');

const REFUSALS = {
  reconcile: { code: 'restoreNotReconciled' },
  resume: { code: 'restoreNotResumed' },
  review: { code: 'restoreNotReviewed' },
} as const;

export async function unfinishedRestore(source: Queryable): Promise<Restore | undefined> {
  return (await RESTORE.read(source)) ?? undefined;
}

/** A restore ends with its last step. */
export function saveRestore(transaction: Transaction, restore: Restore | null): Promise<void> {
  return RESTORE.write(transaction, restore?.steps.length ? restore : null);
}

export async function tickOff(
  transaction: Transaction,
  isDone: (step: StepLeft, restore: Restore) => boolean,
): Promise<void> {
  const restore = await unfinishedRestore(transaction);
  if (!restore) return;
  const steps = restore.steps.filter((step) => !isDone(step, restore));
  await saveRestore(transaction, { ...restore, steps });
}

/** Whether a restore waits for this handler's review. One of an outdated directory would miss the leavers. */
export async function isReviewNext(source: Queryable, handler: string): Promise<boolean> {
  const { steps = [] } = (await unfinishedRestore(source)) ?? {};
  const isOwed = steps.some((step) => step.name === 'review' && step.handler === handler);
  return isOwed && !steps.some(({ name }) => name === 'reconcile');
}

export async function assertRestoreIsDone(source: Queryable): Promise<void> {
  const next = (await unfinishedRestore(source))?.steps[0];
  if (next) throw new StateError(REFUSALS[next.name]);
}
