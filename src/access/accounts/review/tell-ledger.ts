import type { Database } from '../../../platform/database/database.js';
import { chunksOf, letOthersWrite } from '../../../platform/database/transaction.js';
import { lastEntryIds } from '../../leavers/ledger.js';
import {
  endReopened,
  noteFoundOpen,
  noteVerification,
  reopenedEntries,
} from '../../leavers/sightings.js';
import { judge } from '../../leavers/standing.js';
import type { Comparison } from './comparer.js';
import type { LeaversAccount } from './findings.js';

/** Brings a handler's revocations into line with what a review has seen of these leavers' accounts. */
export async function tellLedgerOfReview(
  database: Database,
  handler: string,
  { leavers, startedAt }: Pick<Comparison, 'leavers' | 'startedAt'>,
): Promise<void> {
  for (const userIds of chunksOf([...leavers.keys()])) {
    await database.write(async (transaction) => {
      const [entries, reopened] = [
        await lastEntryIds(transaction, userIds),
        await reopenedEntries(transaction, handler),
      ];
      // They may have come back since the review looked.
      const gone = (
        await judge(
          transaction,
          userIds.map((userId) => ({ userId })),
        )
      ).filter(({ standing }) => standing === 'gone');
      const among = (from: Map<string, string>, seen: LeaversAccount): string[] =>
        gone.flatMap(({ userId }) =>
          leavers.get(userId) === seen ? (from.get(userId) ?? []) : [],
        );

      await noteFoundOpen(transaction, handler, among(entries, 'open'), startedAt);
      for (const leaver of among(reopened, 'ignored'))
        await endReopened(transaction, handler, 'skipped', leaver);
      for (const seen of ['closed', 'none'] as const) {
        const verification = { hadAccount: seen === 'closed', account: null, wasOpen: true };
        for (const leaver of among(reopened, seen))
          await noteVerification(transaction, handler, { leaver, ...verification });
      }
    });
    await letOthersWrite();
  }
}
