import type { LeaverLimit } from '../../platform/config/parsers.js';
import type { Database } from '../../platform/database/database.js';
import { foldCase } from '../../records/directory/rows.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import { hurryTakersOf } from '../deliveries/queue/hurry.js';
import { type AccountSystem, isSameText, type SystemContext } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import { lastEntryId } from '../leavers/ledger.js';
import { noteFoundOpen } from '../leavers/sightings.js';
import { mayStillLand, secondLookAt } from './delays.js';
import { LinkNotes } from './links/link.notes.js';
import { endLink, saveLink, sighting, storedLinks } from './links/links.js';
import { countMoversClosing } from './links/mover-limit.js';
import type { Obstacle } from './obstacle.js';
import type { Member } from './people.js';
import type { Situation } from './situation.js';

interface Closing {
  /** As it was read back, unless it is gone. */
  account?: Account;
  /** Set if a `put` may yet land. */
  lookAgainAt?: number;
}

/** The calls of one attempt that change the system, each between its notes. `AccountDelivery` has decided on them. */
export class AccountChanges {
  private readonly notes: LinkNotes;
  private readonly handler: string;

  constructor(
    private readonly database: Database,
    job: Job,
    private readonly member: Member,
    private readonly system: AccountSystem,
    private readonly context: SystemContext,
  ) {
    this.notes = new LinkNotes(database, job, member, context.signal);
    this.handler = job.delivery.handler;
  }

  /** Changes nothing in the system, and remembers what it shows. */
  keep(situation: Situation): Promise<void> {
    return this.notes.save(this.notes.linkIn(situation), situation.link);
  }

  async put(situation: Situation, username: string, obstacle: Obstacle): Promise<Account> {
    const { notes, handler, member } = this;
    const { account, link } = situation;
    if (obstacle.toSetAside) await this.setAside(obstacle.toSetAside);

    const claimedName = foldCase(username);
    const create = {
      accountId: null,
      hasNumericId: null,
      claimedName,
      username,
      email: member.user.email,
    };
    const answered = {
      ...notes.linkIn(situation),
      ...(account ? account.active && { closedByUs: false } : create),
      isLeavingGroups: false,
      putAt: Date.now(),
      hasUnansweredPut: link?.hasUnansweredPut ?? false,
    };
    // An attempt that was cut off may have made or reopened it, and never got to say so.
    const isOpening = !account?.active || link?.accountId === null || link?.closedByUs;
    await notes.save({ ...answered, hasUnansweredPut: true }, link, async (transaction) => {
      if (obstacle.hasOutdatedNote) await endLink(transaction, handler, { claimedName });
      if (isOpening) await notes.beginEntry(transaction, 'account.open');
    });

    const result = await this.system
      .put(member.user, account, this.context)
      .catch(async (error: unknown) => {
        if (!mayStillLand(error)) await notes.afterCall(answered, answered, 'failed');
        throw error;
      });
    const done = {
      ...answered,
      ...sighting(result, member.user),
      putAt: Date.now(),
      closedByUs: !result.active,
    };
    // Only an account that we asked for ends another user's link to its id.
    const before = isSameText(result.username, username) ? answered : done;
    await notes.afterCall(done, before, result.active ? 'done' : 'failed');
    if (!result.active) throw new Error('put must open the account, but its active is false');

    if (account && !isSameText(account.username, result.username))
      await this.database.write((transaction) =>
        hurryTakersOf(transaction, handler, account.username),
      );
    return result;
  }

  /** @param leaver Their entry in the ledger, if they have left. */
  async close(situation: Situation, leaver?: string): Promise<Closing> {
    const { notes, handler, member } = this;
    const { account, link } = situation;
    if (!account && !link) return {};

    const noted = {
      ...notes.linkIn(situation),
      ...(account?.active && { closedByUs: true }),
      ...(account && member.standing === 'gone' && { isLeavingGroups: this.system.keepsGroups }),
    };
    if (account?.active) {
      await notes.save(noted, link, async (transaction) => {
        await notes.beginEntry(transaction, 'account.close');
        if (leaver) await noteFoundOpen(transaction, handler, [leaver]);
      });
    }
    if (!account?.active && link?.closedByUs) await notes.resumeClosing();
    const before = account?.active || !link ? noted : link;
    const readBack =
      account &&
      (await this.system.close(account, this.context).catch(async (error: unknown) => {
        await notes.afterCall(noted, before, 'failed');
        throw error;
      }));
    const isLast = member.standing === 'gone' && !situation.hasAnother;
    const closed = { ...noted, closedAt: isLast ? (noted.closedAt ?? Date.now()) : null };
    const lookAgainAt = secondLookAt(closed);
    if (isLast && !lookAgainAt) closed.hasUnansweredPut = false;
    const hasNeverHadOne = closed.accountId === null && !closed.hasUnansweredPut;
    await (hasNeverHadOne
      ? this.database.write((transaction) =>
          endLink(transaction, handler, { userId: member.user.id }),
        )
      : notes.afterCall(closed, before, 'done'));
    return { account: readBack, lookAgainAt };
  }

  /** Counts a closing for someone who works here. Returns their situation, unless the limit forbids it. */
  async withinLimit(situation: Situation, limit: LeaverLimit): Promise<Situation | undefined> {
    if (limit === 'off' || !situation.account?.active) return situation;
    await this.keep(situation);
    const link = await this.database.write((transaction) =>
      countMoversClosing(transaction, this.notes.linkIn(situation), limit),
    );
    return link ? { ...situation, link } : undefined;
  }

  /** A leaver's linked id is open, whoever's it may be by now. */
  async doubtClosing(): Promise<void> {
    const leaver = await lastEntryId(this.database.reader, this.member.user.id);
    if (leaver)
      await this.database.write((transaction) =>
        noteFoundOpen(transaction, this.handler, [leaver]),
      );
  }

  /** Its link learns the new name, or the account would no longer look like its owner's. */
  private async setAside({ account, owner }: NonNullable<Obstacle['toSetAside']>): Promise<void> {
    const { system, context } = this;
    await system.setAside(account, context);
    const renamed = await system.find({ id: account.id }, context);
    if (!renamed) return;
    await this.database.write(async (transaction) => {
      const [link] = await storedLinks(transaction, this.handler)('userId', owner.user.id);
      if (link) await saveLink(transaction, { ...link, ...sighting(renamed, owner.user) });
    });
  }
}
