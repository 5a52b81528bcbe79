import { Injectable } from '@nestjs/common';
import { CodedError } from '../../../platform/common/errors.js';
import { Database } from '../../../platform/database/database.js';
import { chunksOf } from '../../../platform/database/transaction.js';
import { isMadeByCheck } from '../../../protocol/check-records.js';
import { foldCase } from '../../../records/directory/rows.js';
import { JournalReader } from '../../../records/journal/journal.reader.js';
import { lastDeliveryOf, usersOnTheirWay } from '../../deliveries/queue/open-deliveries.js';
import type { AccountSystem } from '../../handlers/account-system.js';
import type { Account } from '../../handlers/accounts.interface.js';
import { reopenedEntries } from '../../leavers/sightings.js';
import { prefetchedLinks, usersLinkedSince } from '../links/links.js';
import { ownersLink } from '../ownership.js';
import { type Member, People, usernamesOf } from '../people.js';
import { Roster, type Rosters, rostersFor } from '../roster.js';
import type { Sources } from '../sources.interface.js';
import { AccountList } from './account-list.js';
import { type LeaversAccount, verdictOn } from './findings.js';
import { LinkChecker } from './link.checker.js';
import type { Finding } from './report.js';
import type { Target } from './target.interface.js';

export interface Comparison {
  startedAt: string;
  list: AccountList;
  findings: Finding[];
  /** By user, for each leaver whose account is open, or whose revocation says that it is. */
  leavers: Map<string, LeaversAccount>;
}

/** Compares a system's accounts with everyone in the directory. It changes nothing in either. */
@Injectable()
export class Comparer {
  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly journal: JournalReader,
  ) {}

  async compare(target: Target): Promise<Comparison> {
    const { name, system } = target;
    const { reader } = this.database;
    const [startedAt, position] = [new Date().toISOString(), await this.journal.position()];
    const onTheirWay = await usersOnTheirWay(reader, name);
    const list = await AccountList.read(target);
    const checker = new LinkChecker(target, list, startedAt);
    const { findings, explained, leavers } = await this.judgeEveryone(target, list, checker);
    await checker.save(this.database);

    // What has changed meanwhile, or is about to, may be newer here than in the list.
    const unsettled = new Set([
      ...onTheirWay,
      ...(await usersOnTheirWay(reader, name)),
      ...(await usersLinkedSince(reader, name, startedAt)),
    ]);
    for await (const members of this.people.changedSince(position)) {
      for (const { user } of members) unsettled.add(user.id);
    }
    for (const ids of chunksOf([...unsettled])) {
      const members = await this.people.withIds(ids);
      for (const account of namedLike(members, list, system)) explained.add(String(account.id));
    }
    const rest = list.all.filter((account) => account.active && !explained.has(String(account.id)));
    const settled = findings.filter(({ userId }) => !unsettled.has(userId as string));
    // The ledger can tell for itself whether an open account has been closed since.
    for (const userId of unsettled) if (leavers.get(userId) !== 'open') leavers.delete(userId);
    return {
      startedAt,
      list,
      leavers,
      findings: [...settled, ...(await this.orphansAmong(rest, target))],
    };
  }

  private async judgeEveryone(
    { name, system, context, step }: Target,
    list: AccountList,
    checker: LinkChecker,
  ): Promise<Pick<Comparison, 'findings' | 'leavers'> & { explained: Set<string> }> {
    const [findings, explained] = [[] as Finding[], new Set<string>()];
    const leavers: Comparison['leavers'] = new Map();
    const reopened = await reopenedEntries(this.database.reader, name);
    const rosters = rostersFor(system, this.people, this.journal);
    const read: Partial<Record<keyof Rosters, Promise<Roster>>> = {};
    for await (const members of this.people.everyone()) {
      context.signal.throwIfAborted();
      const sources: Sources = {
        system,
        people: this.people,
        links: await prefetchedLinks(this.database.reader, name, {
          accountId: namedLike(members, list, system).map(({ id }) => String(id)),
          claimedName: members.flatMap((member) => usernamesOf(member, system).map(foldCase)),
          userId: members.map(({ user }) => user.id),
        }),
        withIdOf: (link) => checker.withIdOf(link),
        named: (username) => Promise.resolve(list.named(username)),
        wants: ({ user }) => step(() => system.wants(user, context)),
        groupsOf: ({ user }) => step(() => system.groupsOf(user, context)),
        roster: (which) => (read[which] ??= rosters[which].updated()),
        openDeliveryOf: (userId) => lastDeliveryOf(this.database.reader, name, userId),
        trustsUsernames: true,
      };
      // An account that has no link to be missed by must not pass for closed because the list is short.
      const asking = {
        ...sources,
        named: async (username: string) =>
          list.named(username) ?? step(() => system.find({ username }, context)),
      };
      for (const member of members.filter(({ user }) => !isMadeByCheck(user))) {
        const { id } = member.user;
        const {
          account,
          findings: own,
          leaversAccount,
        } = await verdictOn(member, name, reopened.has(id) ? asking : sources).catch(
          (cause: unknown) => {
            throw cause instanceof CodedError
              ? cause
              : new Error(`Cannot judge the user ${id}`, { cause });
          },
        );
        if (account) explained.add(String(account.id));
        findings.push(...own);
        if (leaversAccount && (leaversAccount === 'open' || reopened.has(id)))
          leavers.set(id, leaversAccount);
      }
    }
    return { findings, explained, leavers };
  }

  private async orphansAmong(all: Account[], { name, system }: Target): Promise<Finding[]> {
    const orphans: Finding[] = [];
    for (const accounts of chunksOf(all.filter(({ username }) => !system.ignores(username)))) {
      const links = await prefetchedLinks(this.database.reader, name, {
        accountId: accounts.map(({ id }) => String(id)),
        claimedName: accounts.map(({ username }) => foldCase(username)),
      });
      for (const account of accounts) {
        if (await ownersLink(account, { links, system, people: this.people })) continue;
        orphans.push({
          kind: 'orphan',
          username: account.username,
          accountId: account.id,
          userId: null,
        });
      }
    }
    return orphans;
  }
}

function namedLike(
  members: readonly Member[],
  list: AccountList,
  system: AccountSystem,
): Account[] {
  const usernames = members.flatMap((member) => usernamesOf(member, system));
  return usernames.flatMap((username) => list.named(username) ?? []);
}
