import { SetupError } from '../../common/errors.js';
import { SharedValue } from '../shared-value.js';
import type { Queryable } from '../transaction.js';

/** It is in a move's target from before the copy until the commit that makes it whole. */
export const IS_UNFINISHED = new SharedValue<true>('unfinished-move');

export async function assertNoUnfinishedMove(source: Queryable): Promise<void> {
  if (!(await IS_UNFINISHED.read(source))) return;
  throw new SetupError(
    'This database is the target of a move that has not finished. Run move again, with DATABASE_URL at the old database.',
  );
}
