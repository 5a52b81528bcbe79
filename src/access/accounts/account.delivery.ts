import { CodedError } from '../../platform/common/errors.js';
import type { Message } from '../../platform/common/messages/message.js';
import type { LeaverLimit } from '../../platform/config/parsers.js';
import type { Database } from '../../platform/database/database.js';
import { unfinishedRestore } from '../../records/journal/unfinished-restore.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import type { Result } from '../deliveries/queue/delivery.store.js';
import { UNTRIED } from '../deliveries/queue/enqueue.js';
import { hurryUser } from '../deliveries/queue/hurry.js';
import { HELD, type Progress } from '../deliveries/queue/transitions.js';
import { afterFailure } from '../deliveries/worker/attempt.js';
import { PartialFailure } from '../deliveries/worker/performer.js';
import type { SystemContext } from '../handlers/account-system.js';
import type { Handler } from '../handlers/handler.js';
import { lastEntryId } from '../leavers/ledger.js';
import { noteVerification } from '../leavers/sightings.js';
import { AccountChanges } from './account.changes.js';
import { type Conflict, conflictMessage } from './conflict.js';
import { caughtUpAt } from './delays.js';
import { GroupChanges } from './group.changes.js';
import { linkIfRight } from './links/link-if-right.js';
import { obstacleTo } from './obstacle.js';
import type { Holding } from './ownership.js';
import type { Member } from './people.js';
import { contradictsPut, type Situation, situationOf } from './situation.js';
import type { Sources } from './sources.interface.js';
import { isPersonsWord, takesAccount } from './taken-away.js';

/** How often a delivery that waits for the steps after a restore looks again. */
const RESTORE_POLL_MS = 5000;

/** One attempt to bring a user's account and its groups into line with the directory as it is now. */
export class AccountDelivery {
  private readonly changes: AccountChanges;

  constructor(
    private readonly database: Database,
    private readonly handler: Handler,
    private readonly job: Job,
    private readonly member: Member,
    private readonly sources: Sources,
    private readonly context: SystemContext,
    private readonly limit: LeaverLimit,
  ) {
    this.changes = new AccountChanges(database, job, member, sources.system, context);
  }

  async attempt(): Promise<Result> {
    const { member, sources } = this;
    const { kind, linkTo } = this.job.delivery;
    if (linkTo) {
      const request = { ...linkTo, handler: this.handler.name, member };
      const taken =
        linkTo.refusal ?? (await linkIfRight(request, sources, this.database, this.context));
      if ('code' in taken) return this.fail(taken, { linkTo: { ...linkTo, refusal: taken } });
    }

    const situation = await situationOf(member, sources);
    const dueAt = contradictsPut(situation, member) && caughtUpAt(situation.link);
    if (dueAt) return this.later({ lastError: { code: 'waitsForLag' }, dueAt });

    const isGone = member.standing === 'gone';
    switch (situation.name) {
      case 'held':
        return this.later(HELD);
      case 'ignored':
        return isGone ? { outcome: 'skipped' } : this.stillHere();
      case 'conflict':
        return this.refuse(situation.conflict);
      case 'open':
      case 'lacking':
        return this.put(situation);
      case 'closedByUs':
        return this.reopen(situation);
      case 'locked':
        if (kind === 'push' || kind === 'link') return this.reopen(situation);
        await this.changes.keep(situation);
        return this.stillHere(await this.takeGroups(situation));
      case 'behindLeaver':
        return this.waitFor(situation.deliveryId);
      case 'surplus':
      case 'none':
        return isGone ? this.closeForLeaver(situation) : this.closeForColleague(situation);
    }
  }

  /** A backup does not know who has left since it was made. */
  private async reopen(situation: Situation): Promise<Result> {
    if (!(await unfinishedRestore(this.database.reader))) return this.put(situation);
    return this.later({
      lastError: { code: 'waitsForRestore' },
      dueAt: Date.now() + RESTORE_POLL_MS,
    });
  }

  private async put(situation: Situation): Promise<Result> {
    const { member, sources } = this;
    const username = sources.system.usernameOf(member.user);
    const obstacle = await obstacleTo(username, member, situation.account, sources);
    if (await this.isOutOfDate()) return this.later();
    // What a move took away goes even if the account cannot be updated.
    if (obstacle.conflict) {
      await this.takeGroups(situation);
      return this.refuse(obstacle.conflict);
    }
    const groups = this.changesToGroups(situation);
    if (situation.link?.isLeavingGroups && !situation.account?.active)
      await groups.leaveAllBut(await sources.groupsOf(member));
    const account = await this.changes
      .put(situation, username, obstacle)
      .catch(async (error: unknown) => {
        await this.takeGroups(situation).catch(() => undefined);
        throw error;
      });
    const due = await sources.groupsOf(member);
    const mayGive =
      this.job.delivery.kind !== 'review' || !(await unfinishedRestore(this.database.reader));
    // First, since a system may drop whoever is in none of its groups for a moment.
    await groups.give(account, mayGive ? due : []);
    return this.stillHere(await groups.take(due));
  }

  /** From someone who is due their account. */
  private async takeGroups(holding: Holding): Promise<boolean> {
    return (
      Boolean(holding.account) &&
      this.changesToGroups(holding).take(await this.sources.groupsOf(this.member))
    );
  }

  private async closeForColleague(situation: Situation): Promise<Result> {
    const { job, member, sources } = this;
    if (situation.name === 'surplus' && !(await takesAccount(job, member, sources)))
      return this.stillHere(
        situation.account?.active === true || (await this.changesToGroups(situation).take([])),
      );
    if (await this.isOutOfDate()) return this.later();
    const allowed = await this.changes.withinLimit(
      situation,
      isPersonsWord(job) ? 'off' : this.limit,
    );
    if (!allowed) {
      const message =
        'Too many who work here are losing their accounts, so this one is left to the review';
      this.handler.logger.warn({ message, userId: member.user.id });
      return this.stillHere(true);
    }
    const { account } = await this.changes.close(allowed);
    return this.stillHere(await this.changesToGroups({ account, link: situation.link }).take([]));
  }

  private async closeForLeaver(situation: Situation): Promise<Result> {
    if (await this.isOutOfDate()) return this.later();
    const { user } = this.member;
    const { account, link } = situation;
    const leaver = this.job.delivery.leaver ?? (await lastEntryId(this.database.reader, user.id));
    const { account: closed, lookAgainAt: dueAt } = await this.changes.close(situation, leaver);
    const leaveGroups = async (): Promise<void> =>
      this.changesToGroups({ account: closed, link }).leaveAllBut([]);
    if (situation.hasAnother) {
      // Nothing may hold up the closing of the other, and this one is never opened again.
      await leaveGroups().catch(() => undefined);
      return this.later();
    }
    const hadAccount = situation.name === 'surplus';
    const username = hadAccount && user.username ? account?.username || link?.username : null;
    const verification = leaver
      ? { leaver, hadAccount, account: username ?? null, wasOpen: account?.active ?? false }
      : undefined;
    const result: Result = dueAt
      ? this.later({ ...UNTRIED, lastError: { code: 'waitsForSecondLook' }, dueAt })
      : { outcome: 'done' };
    if (!closed || !this.sources.system.keepsGroups) return { ...result, verification };
    // The ledger learns of the close now, since the rest may fail or hang.
    if (verification)
      await this.database.write((transaction) =>
        noteVerification(transaction, this.handler.name, verification),
      );
    await leaveGroups().catch((cause: unknown) => {
      throw new PartialFailure('The account is closed, but may still be in a group', { cause });
    });
    return result;
  }

  private changesToGroups(holding: Holding): GroupChanges {
    const { database, job, member, sources, context } = this;
    return new GroupChanges(database, job, member, sources, context, holding);
  }

  private async refuse(conflict: Conflict): Promise<Result> {
    const { handler, member, sources } = this;
    const { account, ownerId, mayPass, cause } = conflict;
    // We may have renamed the account that seems to be in the way.
    const [link] = account ? await sources.links('accountId', String(account.id)) : [];
    const dueAt = link?.username !== account?.username && caughtUpAt(link);
    if (dueAt) return this.later({ lastError: { code: 'waitsForLag' }, dueAt });

    const coming = mayPass && ownerId && (await sources.openDeliveryOf(ownerId));
    if (coming) {
      // Theirs may have failed over a name that is free by now.
      await this.database.write((transaction) => hurryUser(transaction, handler.name, ownerId));
      return this.waitFor(coming.id);
    }
    if (cause === 'changed' && member.standing === 'gone') await this.changes.doubtClosing();
    return this.fail(conflictMessage(conflict, handler.name, member.user.id));
  }

  /** Another attempt would come to the same, so it is left to a person at once. */
  private fail(cause: Message, progress?: Partial<Progress>): Result {
    const failed = afterFailure(this.handler, this.job.delivery, new CodedError(cause), []);
    return { progress: { ...failed, ...progress } };
  }

  /** They may have left or come back while a slow system was being asked. */
  private async isOutOfDate(): Promise<boolean> {
    const [now] = await this.sources.people.withIds([this.member.user.id]);
    return now?.standing !== this.member.standing;
  }

  private waitFor(deliveryId: number): Result {
    const lastError = { code: 'waitsForDelivery', deliveryId } as const;
    return this.later({ lastError, dueAt: null, waitsFor: deliveryId });
  }

  /** Leaves the delivery open, and counts no attempt. */
  private later(progress: Partial<Progress> = {}): Result {
    return { progress: { ...progress, deaths: this.job.delivery.deaths } };
  }

  /** @param leavesToReview Whether they keep something that they are not due. */
  private stillHere(leavesToReview = false): Result {
    return { outcome: this.job.delivery.leaver ? 'returned' : 'done', leavesToReview };
  }
}
