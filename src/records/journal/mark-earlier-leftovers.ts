import type { Database } from '../../platform/database/database.js';
import { SharedValue } from '../../platform/database/shared-value.js';

const IS_DONE = new SharedValue<true>('earlier-leftovers-marked');

/**
 * Release 0.2.0 did not note on a user that reconciliation had disabled them. The journal tells
 * whom it disabled, though not why, so all count as leftovers: a leftover passes nothing on.
 */
export async function markEarlierLeftovers(database: Database): Promise<void> {
  if (await IS_DONE.read(database.reader)) return;
  await database.write(async (transaction) => {
    await transaction.query(
      `UPDATE oneaccess_users SET disabled_as = 'leftover'
       WHERE disabled AND disabled_as IS NULL AND 'reconcile' = (
         SELECT source FROM oneaccess_events
         WHERE subject_id = oneaccess_users.id AND type LIKE '%USER' AND changed LIKE '%"disabled"%'
         ORDER BY sequence DESC LIMIT 1)`,
    );
    await IS_DONE.write(transaction, true);
  });
}
