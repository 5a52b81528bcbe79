import { Injectable } from '@nestjs/common';
import { Database } from '../../database/database.js';
import { usersOnTheirWay } from '../../deliveries/queue/open-deliveries.js';
import type { AccountSystem, SystemContext } from '../../handlers/account-system.js';
import type { Account } from '../../handlers/accounts.interface.js';
import { JournalReader } from '../../journal/journal.reader.js';
import { isMadeByCheck } from '../../protocol/check-records.js';
import { loadLinks, ownerOf, usersLinkedSince } from '../links.js';
import { People } from '../people.js';
import { Roster } from '../roster.js';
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

  async compare({
    name,
    system,
    context,
    step,
  }: Target): Promise<{ list: AccountList; findings: Finding[] }> {
    const { reader } = this.database;
    const startedAt = new Date().toISOString();
    const roster = new Roster(this.people, this.journal, system);
    await roster.update();
    const onTheirWay = await usersOnTheirWay(reader, name);
    const list = await AccountList.read(system.list(context), step);
    // Read after the list, so that each account in it that a delivery made has its owner.
    const links = await loadLinks(reader, name);
    const sources: Sources = {
      system,
      links,
      people: this.people,
      find: (query) => Promise.resolve(list.find(query)),
      wants: ({ user }) => step(() => system.wants(user, context)),
      roster: () => Promise.resolve(roster),
      trustsUsernames: true,
    };
    const { findings, explained } = await this.judgeEveryone(sources, context.signal);

    // What has changed meanwhile, or is about to, may be newer here than in the list.
    const unsettled = new Set([
      ...onTheirWay,
      ...(await usersOnTheirWay(reader, name)),
      ...(await roster.update()),
      ...(await usersLinkedSince(reader, name, startedAt)),
    ]);
    for (const account of list.all) {
      const { id, username, active } = account;
      if (!active || explained.has(account) || system.ignores(username)) continue;
      const mayBeTheirs = roster.withUsername(username).some((userId) => unsettled.has(userId));
      if (mayBeTheirs || (await ownerOf(links, account))) continue;
      findings.push({ kind: 'orphan', username, accountId: id, userId: null });
    }
    return { list, findings: findings.filter(({ userId }) => !userId || !unsettled.has(userId)) };
  }

  private async judgeEveryone(
    sources: Sources,
    signal: AbortSignal,
  ): Promise<{ findings: Finding[]; explained: Set<Account | undefined> }> {
    const [findings, explained] = [[] as Finding[], new Set<Account | undefined>()];
    for await (const members of this.people.everyone()) {
      signal.throwIfAborted();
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
}
