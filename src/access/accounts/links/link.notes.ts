import type { Database } from '../../../platform/database/database.js';
import type { Transaction } from '../../../platform/database/transaction.js';
import { lastOutcome } from '../../../records/trail/trail.reader.js';
import {
  addEntries,
  endEntries,
  type Ending,
  type EntryDraft,
} from '../../../records/trail/trail.writer.js';
import type { Job } from '../../deliveries/jobs/job.reader.js';
import { lastEntryId } from '../../leavers/ledger.js';
import { endReopened } from '../../leavers/sightings.js';
import type { Holding } from '../ownership.js';
import type { Member } from '../people.js';
import { endLink, type Link, type NewLink, saveLink, sighting } from './links.js';
import { entryFor, repeatsFailure } from './trail-entries.js';

/**
 * What one attempt writes down. The link and the trail's entry are saved together before each call
 * that changes the system, so a kill leaves no account without its owner, and no change untold.
 */
export class LinkNotes {
  private entryIds: number[] = [];
  /** Written only if the call succeeds. */
  private repeatedEntry: EntryDraft | undefined;

  constructor(
    private readonly database: Database,
    private readonly job: Job,
    private readonly member: Member,
    private readonly signal: AbortSignal,
  ) {}

  /** The user's link as a situation shows it. */
  linkIn({ link, account }: Pick<Holding, 'link' | 'account'>): NewLink {
    const { user, person, standing } = this.member;
    return {
      ...link,
      // One that has passed to a rehire may have been an erased record's.
      ...(user.username !== '' && { usernameDigest: null }),
      ...(account && sighting(account, user)),
      ...(standing === 'active' && { closedAt: null }),
      ...{ handler: this.job.delivery.handler, userId: user.id, person: person ?? link?.person },
    };
  }

  /**
   * @param before The link that it replaces, which for a rehire is their earlier record's.
   * @param alongside More that belongs in the same transaction.
   */
  async save(
    link: NewLink,
    before: Partial<Link> | undefined,
    alongside?: (transaction: Transaction) => Promise<void>,
  ): Promise<void> {
    // After a timeout, the retry may have begun.
    this.signal.throwIfAborted();
    const { handler, userId, accountId } = link;
    await this.database.write(async (transaction) => {
      await alongside?.(transaction);
      if (before?.userId && before.userId !== userId)
        await passOn(transaction, handler, before.userId);
      // An account that we have just made or matched is nobody else's, whoever had its id before.
      if (accountId && accountId !== before?.accountId)
        await endLink(transaction, handler, { accountId });
      await saveLink(transaction, link);
    });
  }

  async beginEntry(
    transaction: Transaction,
    action: 'account.open' | 'account.close',
  ): Promise<void> {
    const hasLeft = action === 'account.close' ? this.member.standing === 'gone' : undefined;
    const entry = entryFor(this.job, action, { hasLeft });
    if (await repeatsFailure(transaction, this.job, entry)) this.repeatedEntry = entry;
    else this.entryIds = await addEntries(transaction, [entry]);
  }

  /** An earlier attempt's close may have worked without being seen to. The trail must not end on that. */
  async resumeClosing(): Promise<void> {
    const about = { handler: this.job.delivery.handler, userId: this.member.user.id };
    const outcome = await lastOutcome(this.database.reader, { ...about, action: 'account.close' });
    if (outcome === undefined || outcome === 'done') return;
    await this.database.write((transaction) => this.beginEntry(transaction, 'account.close'));
  }

  /** Saves what came of a call. If that is too late for the link, the trail still learns it. */
  async afterCall(link: NewLink, before: NewLink, outcome: Ending['outcome']): Promise<void> {
    const accountId = (this.member.user.username && link.accountId) || undefined;
    const endEntry = async (transaction: Transaction): Promise<void> => {
      if (this.repeatedEntry && outcome === 'done')
        this.entryIds = await addEntries(transaction, [this.repeatedEntry]);
      await endEntries(transaction, this.entryIds, { outcome, details: { accountId } });
    };
    if (this.signal.aborted && outcome === 'done') await this.database.write(endEntry);
    await this.save(link, before, endEntry);
  }
}

/** An earlier record's account is the rehire's from now on, so it is rightly open. */
async function passOn(transaction: Transaction, handler: string, userId: string): Promise<void> {
  await endLink(transaction, handler, { userId });
  const leaver = await lastEntryId(transaction, userId);
  if (leaver) await endReopened(transaction, handler, 'returned', leaver);
}
