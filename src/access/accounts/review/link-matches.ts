import type { Database } from '../../../platform/database/database.js';
import { chunksOf, letOthersWrite } from '../../../platform/database/transaction.js';
import { saveHandler } from '../../deliveries/queue/handler.entity.js';
import { prefetchedLinks, saveLink, sighting } from '../links/links.js';
import type { Comparison } from './comparer.js';
import type { Finding } from './report.js';

/**
 * Links the accounts that a review is about to have changed, where it has matched them by name. A delivery
 * could miss one by that name, since `find` may mind letter case where the review does not.
 */
export async function linkMatches(
  database: Database,
  handler: string,
  { list, startedAt }: Pick<Comparison, 'list' | 'startedAt'>,
  findings: readonly Finding[],
): Promise<void> {
  for (const chunk of chunksOf(findings)) {
    await database.write(async (transaction) => {
      // The handler may not have started yet.
      await saveHandler(transaction, handler, { keepsAccounts: true });
      const links = await prefetchedLinks(transaction, handler, {
        userId: chunk.flatMap(({ userId }) => userId ?? []),
      });
      for (const { userId, accountId: id, username } of chunk) {
        const [accountId, account] = [String(id), list.withId(String(id))];
        if (!userId || !account) continue;
        const [link] = await links('userId', userId);
        if (link && (link.accountId === accountId || link.savedAt >= startedAt)) continue;
        // If another link has that id, it is for the delivery to judge the two.
        if ((await links('accountId', accountId)).length > 0) continue;
        await saveLink(transaction, {
          ...link,
          handler,
          userId,
          ...sighting(account, { id: userId, username }),
        });
      }
    });
    await letOthersWrite();
  }
}
