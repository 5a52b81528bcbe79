import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database.js';
import { chunksOf } from '../../../platform/database/transaction.js';
import { isMadeByCheck } from '../../../protocol/check-records.js';
import { foldCase } from '../../../records/directory/rows.js';
import { JournalReader } from '../../../records/journal/journal.reader.js';
import { lastDeliveryOf, usersOnTheirWay } from '../../deliveries/queue/open-deliveries.js';
import type { AccountSystem, SystemContext } from '../../handlers/account-system.js';
import type { Account } from '../../handlers/accounts.interface.js';
import { ownerOf, prefetchedLinks, usersLinkedSince } from '../links.js';
import { type Member, People, usernamesOf } from '../people.js';
import { Roster, type Rosters, rostersFor } from '../roster.js';
import type { Sources } from '../situation.js';
import { AccountList, type Step } from './account-list.js';
import { verdictOn } from './findings.js';
import type { Finding } from './report.js';

/** One review's way to a handler's code. */
export interface Target {
  name: string;
  system: AccountSystem;
  context: SystemContext;
  step: Step;
}

/** Compares a system's accounts with everyone in the directory. It changes nothing. */
@Injectable()
export class Comparer {
  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly journal: JournalReader,
  ) {}

  async compare(target: Target): Promise<{ list: AccountList; findings: Finding[] }> {
    const { name, system, context, step } = target;
    const { reader } = this.database;
    const [startedAt, position] = [new Date().toISOString(), await this.journal.position()];
    const onTheirWay = await usersOnTheirWay(reader, name);
    const list = await AccountList.read(system.list(context), step);
    const { findings, explained } = await this.judgeEveryone(target, list);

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
      for (const account of namedLike(members, list, system)) explained.add(account);
    }
    const rest = list.all.filter((account) => account.active && !explained.has(account));
    const settled = findings.filter(({ userId }) => !unsettled.has(userId as string));
    return { list, findings: [...settled, ...(await this.orphansAmong(rest, target))] };
  }

  private async judgeEveryone(
    { name, system, context, step }: Target,
    list: AccountList,
  ): Promise<{ findings: Finding[]; explained: Set<Account | undefined> }> {
    const [findings, explained] = [[] as Finding[], new Set<Account | undefined>()];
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
        find: (query) => Promise.resolve(list.find(query)),
        wants: ({ user }) => step(() => system.wants(user, context)),
        roster: (which) => (read[which] ??= rosters[which].updated()),
        openDeliveryOf: (userId) => lastDeliveryOf(this.database.reader, name, userId),
        trustsUsernames: true,
      };
      for (const member of members.filter(({ user }) => !isMadeByCheck(user))) {
        const { account, finding } = await verdictOn(member, sources).catch((cause: unknown) => {
          throw new Error(`Cannot judge the user ${member.user.id}`, { cause });
        });
        explained.add(account);
        if (finding) findings.push(finding);
      }
    }
    return { findings, explained };
  }

  private async orphansAmong(all: Account[], { name, system }: Target): Promise<Finding[]> {
    const orphans: Finding[] = [];
    for (const accounts of chunksOf(all.filter(({ username }) => !system.ignores(username)))) {
      const links = await prefetchedLinks(this.database.reader, name, {
        accountId: accounts.map(({ id }) => String(id)),
        claimedName: accounts.map(({ username }) => foldCase(username)),
      });
      for (const account of accounts) {
        if (await ownerOf(links, account)) continue;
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
  return usernames.flatMap((username) => list.find({ username }) ?? []);
}
