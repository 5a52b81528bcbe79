import { isDeepStrictEqual } from 'node:util';
import type { Database } from '../../platform/database/database.js';
import { addEntries, inTrail } from '../../records/trail/trail.writer.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import { idIn } from '../deliveries/queue/order.js';
import { PartialFailure } from '../deliveries/worker/performer.js';
import { type SystemContext, without } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import { groupsJustNoted } from './delays.js';
import { noteGroups } from './links/links.js';
import { entryFor, repeatsFailure } from './links/trail-entries.js';
import type { Holding } from './ownership.js';
import type { Member } from './people.js';
import type { Sources } from './sources.interface.js';
import { takenAmong } from './taken-away.js';

/** The calls of one attempt that change an account's groups. One that fails does not keep the others from being made. */
export class GroupChanges {
  private account: Account | undefined;
  private groups: string[];
  /** Where the system differs from what we wrote just now. Its reads may lag, and a needless call is harmless. */
  private doubtful: string[];
  private failure: PartialFailure | undefined;
  private isNoted: boolean;

  constructor(
    private readonly database: Database,
    private readonly job: Job,
    private readonly member: Member,
    private readonly sources: Sources,
    private readonly context: SystemContext,
    { account, link }: Holding,
  ) {
    const { system } = sources;
    this.account = account;
    const shown = account ? system.groupsIn(account) : [];
    const noted = groupsJustNoted(link) ?? shown;
    this.groups = shown;
    this.doubtful = [...without(shown, noted), ...without(noted, shown)];
    this.isNoted = !system.keepsGroups || isDeepStrictEqual(shown.toSorted(), link?.groups);
  }

  /** Joins those that it lacks, as the account that `put` has just returned. `take` must follow. */
  async give(account: Account, due: readonly string[]): Promise<void> {
    this.account = account;
    for (const group of without(due, without(this.groups, this.doubtful))) {
      if (await this.call('join', group)) this.groups.push(group);
    }
  }

  /** Leaves those that are not due, as far as this delivery may. Returns whether any of them are left. */
  async take(due: readonly string[]): Promise<boolean> {
    if (!this.account) return false;
    const taken = await takenAmong(this.beyond(due), this.job, this.member, this.sources);
    for (const group of taken) await this.call('leave', group);
    await this.finish();
    return without(this.groups, due).length > 0;
  }

  /** Also those that were given by hand, so that a leaver does not come back as an administrator. */
  async leaveAllBut(due: readonly string[]): Promise<void> {
    if (!this.account || !this.sources.system.keepsGroups) return;
    for (const group of this.beyond(due)) await this.call('leave', group);
    await this.finish({ hasLeftAll: !this.failure });
  }

  private beyond(due: readonly string[]): string[] {
    return without([...this.groups, ...without(this.doubtful, this.groups)], due);
  }

  /** Remembers the groups, and then throws if any call has failed. */
  private async finish({ hasLeftAll = false } = {}): Promise<void> {
    const { handler, lane } = this.job.delivery;
    const link = {
      handler,
      userId: idIn(lane),
      groups: this.groups.toSorted(),
      ...(hasLeftAll && { isLeavingGroups: false }),
    };
    this.context.signal.throwIfAborted();
    if (hasLeftAll || !this.isNoted)
      await this.database.write((transaction) => noteGroups(transaction, link));
    if (this.failure) throw this.failure;
  }

  /** Returns whether it succeeded, after which the group is in neither list. */
  private async call(verb: 'join' | 'leave', group: string): Promise<boolean> {
    const { database, job, context } = this;
    context.signal.throwIfAborted();
    const entry = entryFor(job, `group.${verb}`, { group });
    const work = (): Promise<void> =>
      this.sources.system[verb](this.account as Account, group, context);
    try {
      if (await repeatsFailure(database.reader, job, entry)) {
        await work();
        await database.write((transaction) =>
          addEntries(transaction, [{ ...entry, outcome: 'done' }]),
        );
      } else await inTrail(database, entry, work);
    } catch (cause) {
      this.failure ??= new PartialFailure(`Cannot ${verb} the group "${group}"`, { cause });
      return false;
    }
    this.groups = without(this.groups, [group]);
    this.doubtful = without(this.doubtful, [group]);
    this.isNoted = false;
    return true;
  }
}
