import { Injectable } from '@nestjs/common';
import { StateError } from '../../../platform/common/errors.js';
import {
  chunksOf,
  letOthersWrite,
  type Transaction,
} from '../../../platform/database/transaction.js';
import { eventsAt } from '../../../records/journal/journal.writer.js';
import { assertRestoreIsDone } from '../../../records/journal/unfinished-restore.js';
import { clearBrake, RELEASED_THROUGH } from '../../leavers/brake.js';
import { isRemoval } from '../../leavers/leaver.entity.js';
import { type MassRemoval, MassRemovalReader } from '../../leavers/mass-removal.reader.js';
import { judge, type Person } from '../../leavers/standing.js';
import { DeliveryStore } from '../queue/delivery.store.js';
import { deliveriesIn } from '../queue/open-deliveries.js';
import { laneOf } from '../queue/order.js';
import { byId, end, makeReady } from '../queue/transitions.js';

const AT_ONCE = 250;

/** Ends a mass removal, a few people at a time, so that callbacks go on meanwhile. */
@Injectable()
export class MassRemovalRelease {
  constructor(
    private readonly store: DeliveryStore,
    private readonly removal: MassRemovalReader,
  ) {}

  /**
   * Returns the removal as it was. If this is cut off, the rest stays held until it is run again.
   *
   * @param agreed What the operator was shown.
   */
  async release(
    agreed: Partial<Pick<MassRemoval, 'closing' | 'through'>> = {},
  ): Promise<MassRemoval> {
    const { closing } = agreed;
    // Counting takes too long for the lock. Whoever leaves meanwhile is not counted, and stays held.
    const removal = await this.removal.get(agreed.through);
    const { through } = removal;
    await this.store.write(async (transaction) => {
      await assertRestoreIsDone(transaction);
      if (closing !== undefined && closing !== removal.closing) {
        throw new StateError({
          code: 'closingDiffers',
          actual: removal.closing,
          expected: closing,
        });
      }
      const earlier = (await RELEASED_THROUGH.read(transaction)) ?? 0;
      await RELEASED_THROUGH.write(transaction, Math.max(through, earlier));
    });

    for (const brake of ['passed', 'held'] as const) {
      const releaseSome = async (transaction: Transaction): Promise<number> => {
        const people = await clearBrake(transaction, brake, through, AT_ONCE);
        await releaseDeliveries(transaction, people);
        return people.length;
      };
      while ((await this.store.write(releaseSome)) === AT_ONCE) await letOthersWrite();
    }
    return removal;
  }
}

/** Nothing that is still open closes someone who is back. The rest goes on, unless they are held again. */
async function releaseDeliveries(transaction: Transaction, people: Person[]): Promise<void> {
  const released = (await judge(transaction, people))
    .filter(({ standing }) => standing !== 'held')
    .map(({ userId, standing }) => ({ lane: laneOf('user', userId), standing }));
  const back = new Set(
    released.filter(({ standing }) => standing === 'active').map(({ lane }) => lane),
  );
  for (const open of chunksOf(await deliveriesIn(transaction, released))) {
    const sequences = open
      .filter(({ lane }) => back.has(lane))
      .flatMap(({ sequence }) => sequence ?? []);
    const events = await eventsAt(transaction, sequences);
    const removals = new Set<number | null>(
      events.filter(isRemoval).map(({ sequence }) => sequence),
    );
    await end(transaction, byId(open.filter(({ sequence }) => removals.has(sequence))), 'returned');
    await makeReady(transaction, byId(open.filter(({ status }) => status === 'held')));
  }
}
