import { CodedError } from '../../../platform/common/errors.js';
import type { Database } from '../../../platform/database/database.js';
import { chunksOf } from '../../../platform/database/transaction.js';
import type { Account } from '../../handlers/accounts.interface.js';
import { type Link, noteGone } from '../links/links.js';
import type { AccountList } from './account-list.js';
import type { Target } from './target.interface.js';

/** Finds linked accounts in a list. A list may be short, so it asks the system for each that is not there. */
export class LinkChecker {
  /** The users whose links must learn that their accounts are gone, or are there again. */
  private readonly news = { gone: [] as string[], back: [] as string[] };

  constructor(
    private readonly target: Target,
    private readonly list: AccountList,
    private readonly startedAt: string,
  ) {}

  async withIdOf(link: Link): Promise<Account | undefined> {
    const { system, context, step } = this.target;
    const accountId = link.accountId as string;
    const listed = this.list.withId(accountId);
    if (listed && link.isGone) this.news.back.push(link.userId);
    if (listed ?? (link.isGone || link.savedAt >= this.startedAt)) return listed;

    if (await step(() => system.withId(accountId, link.hasNumericId, context)))
      throw new CodedError({ code: 'listShort', accountId });
    this.news.gone.push(link.userId);
    return undefined;
  }

  /** So that the next review need not ask again. */
  async save(database: Database): Promise<void> {
    for (const isGone of [true, false]) {
      const which = { handler: this.target.name, since: this.startedAt, isGone };
      for (const userIds of chunksOf(this.news[isGone ? 'gone' : 'back']))
        await database.write((transaction) => noteGone(transaction, which, userIds));
    }
  }
}
