import { isDeepStrictEqual } from 'node:util';
import type { Database } from '../../platform/database/database.js';
import { addEntries, inTrail } from '../../records/trail/trail.writer.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import { idIn } from '../deliveries/queue/order.js';
import { PartialFailure } from '../deliveries/worker/performer.js';
import { type AccountSystem, type SystemContext, without } from '../handlers/account-system.js';
import type { Account } from '../handlers/accounts.interface.js';
import { groupsJustNoted } from './delays.js';
import { noteGroups } from './links/links.js';
import { entryFor, repeatsFailure } from './links/trail-entries.js';
import type { Holding } from './ownership.js';

/** The calls of one attempt that change an account's groups. One that fails does not keep the others from being made. */
export class GroupChanges {
  private groups: string[];
  /** Where the system differs from what we wrote just now. Its reads may lag, and a needless call is harmless. */
  private doubtful: string[];
  private failure: PartialFailure | undefined;
  private isNoted: boolean;

  constructor(
    private readonly database: Database,
    private readonly job: Job,
    private readonly system: AccountSystem,
    private readonly context: SystemContext,
    { account, link }: Pick<Holding, 'account' | 'link'>,
  ) {
    const shown = account ? system.groupsIn(account) : [];
    const noted = groupsJustNoted(link) ?? shown;
    this.groups = shown;
    this.doubtful = [...without(shown, noted), ...without(noted, shown)];
    this.isNoted = !system.keepsGroups || isDeepStrictEqual(shown.toSorted(), link?.groups);
  }

  /** The groups that the account may be in, apart from these. */
  beyond(due: readonly string[]): string[] {
    return without([...this.groups, ...without(this.doubtful, this.groups)], due);
  }

  /** Whether the account is known to be in a group apart from these. */
  hasMoreThan(due: readonly string[]): boolean {
    return without(this.groups, due).length > 0;
  }

  /** Passes over those that it is in. */
  async join(account: Account, due: readonly string[]): Promise<void> {
    for (const group of without(due, without(this.groups, this.doubtful))) {
      if (await this.call('join', account, group)) this.groups.push(group);
    }
  }

  async leave(account: Account, groups: readonly string[]): Promise<void> {
    for (const group of groups) await this.call('leave', account, group);
  }

  /** Remembers the groups, and then throws if a call has failed. */
  async finish(): Promise<void> {
    const { handler, lane } = this.job.delivery;
    this.context.signal.throwIfAborted();
    if (!this.isNoted) {
      await this.database.write((transaction) =>
        noteGroups(transaction, { handler, userId: idIn(lane) }, this.groups.toSorted()),
      );
    }
    if (this.failure) throw this.failure;
  }

  /** Returns whether it succeeded, after which the group is in neither list. */
  private async call(verb: 'join' | 'leave', account: Account, group: string): Promise<boolean> {
    const { database, job, context } = this;
    context.signal.throwIfAborted();
    const entry = entryFor(job, `group.${verb}`, { group });
    const work = (): Promise<void> => this.system[verb](account, group, context);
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
