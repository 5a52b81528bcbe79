import { SharedValue } from '../../platform/database/shared-value.js';
import type { Queryable } from '../../platform/database/transaction.js';

export interface Restore {
  restoredAt: string;
  /** Of a copy that does not know when it was made, its last event; null if it has none. */
  backupAt: string | null;
  /** We cannot see a full sync, but a later comparison that leaves nothing open shows its effect. */
  isReconciled: boolean;
}

/** Null once an operator has said that its steps are done. */
export const LAST_RESTORE = new SharedValue<Omit<Restore, 'isReconciled'> | null>('last-restore');

/** Reconciliation's note of how it last went, which says when a comparison last left nothing open. */
export const COMPARISON_NOTE = 'reconciliation-summary';

export async function lastRestore(source: Queryable): Promise<Restore | undefined> {
  const restore = await LAST_RESTORE.read(source);
  if (!restore) return undefined;
  const comparison = await new SharedValue<{ equalAt: string | null }>(COMPARISON_NOTE).read(
    source,
  );
  return { ...restore, isReconciled: (comparison?.equalAt ?? '') > restore.restoredAt };
}
