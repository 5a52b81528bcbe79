import type { Database } from '../../platform/database/database.js';
import { foldCase } from '../../records/directory/rows.js';
import { unfinishedRestore } from '../../records/journal/unfinished-restore.js';
import type { TrailAction } from '../../records/trail/trail-entry.interface.js';
import { inTrail, RECEIVER } from '../../records/trail/trail.writer.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import { isScheduled } from '../deliveries/queue/delivery.entity.js';
import type { Result } from '../deliveries/queue/delivery.store.js';
import { HELD, type Progress } from '../deliveries/queue/transitions.js';
import { afterFailure } from '../deliveries/worker/attempt.js';
import type { SystemContext } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import type { Handler } from '../handlers/handler.js';
import { conflictText } from './conflict-text.js';
import { type Link, linkTo, removeUnprovenLink, saveLink } from './links.js';
import type { Member } from './people.js';
import {
  type Conflict,
  obstacleTo,
  type Situation,
  situationOf,
  type Sources,
} from './situation.js';

/** How often a delivery that waits for the steps after a restore looks again. */
const RESTORE_POLL_MS = 5000;

/** One attempt to bring a user's account into line with the directory as it is now. */
export class AccountDelivery {
  constructor(
    private readonly database: Database,
    private readonly handler: Handler,
    private readonly job: Job,
    private readonly member: Member,
    private readonly sources: Sources,
    private readonly context: SystemContext,
  ) {}

  async attempt(): Promise<Result> {
    const situation = await situationOf(this.member, this.sources);
    const { kind } = this.job.delivery;
    const isGone = this.member.standing === 'gone';
    switch (situation.name) {
      case 'held':
        return this.later(HELD);
      case 'ignored':
        return isGone ? { outcome: 'skipped' } : this.stillHere();
      case 'conflict':
        return this.refuse(situation.conflict);
      case 'locked':
        if (kind === 'push' || kind === 'link') return this.reopen(situation);
        await this.note(situation);
        return this.stillHere();
      case 'closedByUs':
        return this.reopen(situation);
      case 'open':
      case 'lacking':
        return this.put(situation);
      case 'behindLeaver':
        return this.waitFor(situation.deliveryId);
      case 'surplus':
        if (!isGone && !this.mayCloseForColleague(situation)) return this.stillHere();
        if (await this.isOutOfDate()) return this.later();
        await this.close(situation);
        return isGone ? this.verified(situation) : this.stillHere();
      case 'none':
        await this.dropUnprovenLink();
        return isGone ? this.verified(situation) : this.stillHere();
    }
  }

  /** A backup does not know who has left since it was made. */
  private async reopen(situation: Situation): Promise<Result> {
    if (!(await unfinishedRestore(this.database.reader))) return this.put(situation);
    const lastError = 'It would reopen an account, so it waits for the steps after the restore.';
    return this.later({ lastError, dueAt: Date.now() + RESTORE_POLL_MS });
  }

  private async put(situation: Situation): Promise<Result> {
    const { member, sources, context } = this;
    const { account, link } = situation;
    const username = sources.system.usernameOf(member.user);
    const { toSetAside, conflict } = await obstacleTo(username, member, account, sources);
    if (conflict) return this.refuse(conflict);
    if (await this.isOutOfDate()) return this.later();
    if (toSetAside) await sources.system.setAside(toSetAside, context);

    // Noted first, so that a kill during the call leaves no account without its owner.
    const claim = {
      accountId: null,
      hasNumericId: null,
      claimedName: foldCase(username),
      username,
    };
    await this.note(situation, !account ? claim : account.active ? { closedByUs: false } : {});
    // An attempt that was cut off may have made or reopened it, and never got to say so.
    const isOpening = !account?.active || link?.accountId === null || link?.closedByUs;
    const put = (): Promise<Account> => sources.system.put(member.user, account, context);
    const result = await (isOpening ? this.inTrail('account.open', put) : put());
    await this.note({ account: result }, { closedByUs: !result.active });
    if (!result.active) throw new Error('put must open the account, but its active is false');
    return this.stillHere();
  }

  private async close(situation: Situation): Promise<void> {
    const { account } = situation;
    await this.note(situation, account?.active ? { closedByUs: true } : {});
    if (!account) return;
    const close = (): Promise<Account> =>
      this.sources.system.close(account, this.context).then(() => account);
    await (account.active ? this.inTrail('account.close', close) : close());
  }

  private inTrail(action: TrailAction, call: () => Promise<Account>): Promise<Account> {
    const { delivery, event } = this.job;
    const cause =
      delivery.kind === 'live'
        ? { cause: event?.type, source: event?.source, sequence: event?.sequence }
        : { cause: delivery.kind };
    const hasLeft = action === 'account.close' ? this.member.standing === 'gone' : undefined;
    const entry = {
      ...RECEIVER,
      action,
      handler: this.handler.name,
      userId: this.member.user.id,
      details: { ...cause, hasLeft },
    };
    return inTrail(this.database, entry, call, ({ id }) =>
      this.isErased ? {} : { accountId: String(id) },
    );
  }

  /** A mistake in `wants` or in the tree must not close a department's accounts at once. */
  private mayCloseForColleague({ link }: Situation): boolean {
    const { delivery, event } = this.job;
    if (delivery.kind === 'push' || delivery.kind === 'review') return true;
    // A full sync comes as a create.
    const isOwnChange = delivery.kind === 'live' && event?.type !== 'CREATE_USER';
    return link !== undefined && isOwnChange && Boolean(event?.changed.length);
  }

  private async refuse(conflict: Conflict): Promise<Result> {
    const { handler, job, member, sources } = this;
    if (conflict.cause === 'unknownId') await this.dropUnprovenLink();
    const message = conflictText(conflict, handler.name, member.user.id);
    // The name's owner may have left or been renamed, with their delivery still to come.
    const [owner] = await sources.people.withIds(conflict.ownerId ? [conflict.ownerId] : []);
    const coming = owner && (await sources.openDeliveryOf(owner.user.id));
    if (coming && owner.standing !== 'active') return this.waitFor(coming.id);
    // Two who work here may be in each other's way, so neither waits for the other.
    if (coming && isScheduled(coming)) throw new Error(message);
    return { progress: afterFailure(handler, job.delivery, { message }, []) };
  }

  /** They may have left or come back while a slow system was being asked. */
  private async isOutOfDate(): Promise<boolean> {
    const [now] = await this.sources.people.withIds([this.member.user.id]);
    return now?.standing !== this.member.standing;
  }

  private waitFor(deliveryId: number): Result {
    const lastError = `It waits for the delivery ${deliveryId}, which closes a leaver's account. If that one is held in a mass removal, both go on after the release.`;
    return this.later({ lastError, dueAt: null, waitsFor: deliveryId });
  }

  /** Leaves the delivery open, and counts no attempt. */
  private later(progress: Partial<Progress> = {}): Result {
    return { progress: { ...progress, deaths: this.job.delivery.deaths } };
  }

  private stillHere(): Result {
    return { outcome: this.job.delivery.leaver ? 'returned' : 'done' };
  }

  private verified({ account, link }: Situation): Result {
    const username = this.isErased ? null : (account?.username ?? link?.username ?? null);
    const isAgain = this.job.delivery.kind === 'review';
    return { outcome: 'done', verification: { account: username, isAgain } };
  }

  private async note(
    { account, link }: Pick<Situation, 'account' | 'link'>,
    changes: Partial<Link> = {},
  ): Promise<void> {
    const { user, person } = this.member;
    const saved = {
      ...link,
      ...(account && { ...linkTo(account), claimedName: null }),
      ...{ handler: this.handler.name, userId: user.id, person: person ?? link?.person },
      ...(this.isErased && { username: null }),
      ...changes,
    };
    // After a timeout, the retry may have begun.
    this.context.signal.throwIfAborted();
    await this.database.write((transaction) => saveLink(transaction, saved, link?.userId));
  }

  private dropUnprovenLink(): Promise<void> {
    const link = { handler: this.handler.name, userId: this.member.user.id };
    return this.database.write((transaction) => removeUnprovenLink(transaction, link));
  }

  private get isErased(): boolean {
    return this.member.user.username === '';
  }
}
