import { inWords } from '../../platform/common/messages/message.js';
import type { Database } from '../../platform/database/database.js';
import { unfinishedRestore } from '../../records/journal/unfinished-restore.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import type { Result } from '../deliveries/queue/delivery.store.js';
import { UNTRIED } from '../deliveries/queue/enqueue.js';
import { hurryUser } from '../deliveries/queue/hurry.js';
import { HELD, type Progress } from '../deliveries/queue/transitions.js';
import { afterFailure } from '../deliveries/worker/attempt.js';
import type { SystemContext } from '../handlers/account-system.js';
import type { Handler } from '../handlers/handler.js';
import { lastEntryId } from '../leavers/ledger.js';
import { AccountChanges } from './account.changes.js';
import { type Conflict, conflictText } from './conflict.js';
import { caughtUpAt, contradictsPut } from './delays.js';
import { linkIfRight } from './links/link-if-right.js';
import { obstacleTo } from './obstacle.js';
import type { Member } from './people.js';
import { type Situation, situationOf } from './situation.js';
import type { Sources } from './sources.interface.js';

/** How often a delivery that waits for the steps after a restore looks again. */
const RESTORE_POLL_MS = 5000;

const WHY_LATER = {
  restore: 'It would reopen an account, so it waits for the steps after the restore.',
  lag: 'The system does not show yet what was written to it just now, so it is asked again in a moment.',
  secondLook:
    'No account is open. But an earlier put got no answer and may yet land, so it looks again in a minute.',
};

/** One attempt to bring a user's account into line with the directory as it is now. */
export class AccountDelivery {
  private readonly changes: AccountChanges;

  constructor(
    private readonly database: Database,
    private readonly handler: Handler,
    private readonly job: Job,
    private readonly member: Member,
    private readonly sources: Sources,
    private readonly context: SystemContext,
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
      if ('code' in taken)
        return this.fail(`${inWords(taken)} Skip this delivery, or link again.`, {
          linkTo: { ...linkTo, refusal: taken },
        });
    }

    const situation = await situationOf(member, sources);
    const dueAt = contradictsPut(situation, member) && caughtUpAt(situation.link);
    if (dueAt) return this.later({ lastError: WHY_LATER.lag, dueAt });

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
        return this.stillHere();
      case 'behindLeaver':
        return this.waitFor(situation.deliveryId);
      case 'surplus':
      case 'none':
        if (!isGone && situation.name === 'surplus' && !this.mayCloseForColleague(situation))
          return this.stillHere();
        if (await this.isOutOfDate()) return this.later();
        return this.close(situation);
    }
  }

  /** A backup does not know who has left since it was made. */
  private async reopen(situation: Situation): Promise<Result> {
    if (!(await unfinishedRestore(this.database.reader))) return this.put(situation);
    return this.later({ lastError: WHY_LATER.restore, dueAt: Date.now() + RESTORE_POLL_MS });
  }

  private async put(situation: Situation): Promise<Result> {
    const { member, sources } = this;
    const username = sources.system.usernameOf(member.user);
    const obstacle = await obstacleTo(username, member, situation.account, sources);
    if (obstacle.conflict) return this.refuse(obstacle.conflict);
    if (await this.isOutOfDate()) return this.later();
    await this.changes.put(situation, username, obstacle);
    return this.stillHere();
  }

  private async close(situation: Situation): Promise<Result> {
    const { user, standing } = this.member;
    const { account, link } = situation;
    const leaver =
      standing === 'gone'
        ? (this.job.delivery.leaver ?? (await lastEntryId(this.database.reader, user.id)))
        : undefined;
    const dueAt = await this.changes.close(situation, leaver);
    if (standing !== 'gone') return this.stillHere();
    if (situation.hasAnother) return this.later();

    const hadAccount = situation.name === 'surplus';
    const username = hadAccount && user.username ? account?.username || link?.username : null;
    const verification = leaver
      ? { leaver, hadAccount, account: username ?? null, wasOpen: account?.active ?? false }
      : undefined;
    const result: Result = dueAt
      ? this.later({ ...UNTRIED, lastError: WHY_LATER.secondLook, dueAt })
      : { outcome: 'done' };
    return { ...result, verification };
  }

  /** A mistake in `wants` or in the tree must not close a department's accounts at once. */
  private mayCloseForColleague({ link, account }: Situation): boolean {
    const { delivery, event } = this.job;
    if (delivery.kind === 'push' || delivery.kind === 'review') return true;
    // A full sync comes as a create.
    const isOwnChange = delivery.kind === 'live' && event?.type !== 'CREATE_USER';
    const isLinked =
      link !== undefined && [null, String(account?.id ?? link.accountId)].includes(link.accountId);
    return isLinked && isOwnChange && Boolean(event?.changed.length);
  }

  private async refuse(conflict: Conflict): Promise<Result> {
    const { handler, member, sources } = this;
    const { account, ownerId, mayPass, cause } = conflict;
    // We may have renamed the account that seems to be in the way.
    const [link] = account ? await sources.links('accountId', String(account.id)) : [];
    const dueAt = link?.username !== account?.username && caughtUpAt(link);
    if (dueAt) return this.later({ lastError: WHY_LATER.lag, dueAt });

    const coming = mayPass && ownerId && (await sources.openDeliveryOf(ownerId));
    if (coming) {
      // Theirs may have failed over a name that is free by now.
      await this.database.write((transaction) => hurryUser(transaction, handler.name, ownerId));
      return this.waitFor(coming.id);
    }
    if (cause === 'changed' && member.standing === 'gone') await this.changes.doubtClosing();
    return this.fail(conflictText(conflict, handler.name, member.user.id));
  }

  /** Another attempt would come to the same, so it is left to a person at once. */
  private fail(message: string, progress?: Partial<Progress>): Result {
    return {
      progress: { ...afterFailure(this.handler, this.job.delivery, { message }, []), ...progress },
    };
  }

  /** They may have left or come back while a slow system was being asked. */
  private async isOutOfDate(): Promise<boolean> {
    const [now] = await this.sources.people.withIds([this.member.user.id]);
    return now?.standing !== this.member.standing;
  }

  private waitFor(deliveryId: number): Result {
    const lastError = `It waits for the delivery ${deliveryId}, which closes or renames an account that is in its way. If that one is held in a mass removal, both go on after the release.`;
    return this.later({ lastError, dueAt: null, waitsFor: deliveryId });
  }

  /** Leaves the delivery open, and counts no attempt. */
  private later(progress: Partial<Progress> = {}): Result {
    return { progress: { ...progress, deaths: this.job.delivery.deaths } };
  }

  private stillHere(): Result {
    return { outcome: this.job.delivery.leaver ? 'returned' : 'done' };
  }
}
