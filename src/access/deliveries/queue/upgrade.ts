import type { Transaction } from '../../../platform/database/transaction.js';
import { eventsAt } from '../../../records/journal/journal.writer.js';
import { leaverIdOf } from '../../leavers/leaver.entity.js';
import type { Owed } from '../../leavers/ledger.js';
import { IS_OPEN } from '../../leavers/revocation.entity.js';
import { DeliveryEntity, IS } from './delivery.entity.js';
import { placeOf } from './order.js';
import { makeReady, tellLedger } from './transitions.js';

/** Gives the deliveries of a stretch of the journal what releases before 0.3.0 did not write. */
export async function placeDeliveries(
  transaction: Transaction,
  after: number,
  last: number,
): Promise<void> {
  const inStretch = `sequence > ${after} AND sequence <= ${last}`;
  const open = await transaction.query(
    `SELECT DISTINCT sequence FROM oneaccess_deliveries
     WHERE ${inStretch} AND had_key IS NULL AND takes_key IS NULL AND leaver IS NULL`,
  );
  const sequences = open.map(({ sequence }) => Number(sequence));
  for (const event of await eventsAt(transaction, sequences)) {
    const changes = { ...placeOf(event), leaver: leaverIdOf(event), afterLane: null };
    for (const delivery of await transaction.find(DeliveryEntity, { sequence: [event.sequence] })) {
      await transaction.update(DeliveryEntity, delivery, changes);
    }
  }
  // The first release let a delivery wait without noting for what.
  const isWaiting = "status = 'pending' AND due_at IS NULL AND held_behind IS NULL";
  await makeReady(transaction, [`${inStretch} AND ${isWaiting}`]);
}

/** Earlier releases could end a delivery and not its revocation, or a revocation and not all its deliveries. */
export async function alignLedger(transaction: Transaction): Promise<void> {
  await transaction.query(
    `UPDATE oneaccess_revocations AS revocation SET status = 'unknown' WHERE ${IS_OPEN} AND NOT EXISTS (
       SELECT 1 FROM oneaccess_deliveries WHERE leaver = revocation.leaver AND handler = revocation.handler)`,
  );
  const begun = await transaction.query<Owed>(
    `SELECT handler, leaver FROM oneaccess_deliveries delivery
     WHERE leaver IS NOT NULL AND (${IS.live} OR attempts > 0) AND NOT EXISTS (
       SELECT 1 FROM oneaccess_revocations
       WHERE leaver = delivery.leaver AND handler = delivery.handler AND ${IS_OPEN})`,
  );
  await tellLedger(transaction, begun);
}
