import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import { lastDeliveryOf } from '../deliveries/queue/open-deliveries.js';
import type { AccountSystem, SystemContext } from '../handlers/account-system.js';
import { storedLinks } from './links/links.js';
import { People } from './people.js';
import { type Rosters, rostersFor } from './roster.js';
import type { Sources } from './sources.interface.js';

/** A roster is then dropped, and with it the names of people who have been erased. */
const ROSTER_LIFE_MS = 600_000;

/** Makes the sources that ask a handler's system itself. */
@Injectable()
export class LiveSources {
  private readonly rosters = new Map<AccountSystem, Rosters>();

  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly journal: JournalReader,
  ) {}

  of({ name, system }: { name: string; system: AccountSystem }, context: SystemContext): Sources {
    const { reader } = this.database;
    return {
      system,
      people: this.people,
      links: storedLinks(reader, name),
      withIdOf: (link) => system.withId(link.accountId as string, link.hasNumericId, context),
      named: (username) => system.find({ username }, context),
      wants: ({ user }) => system.wants(user, context),
      groupsOf: ({ user }) => system.groupsOf(user, context),
      roster: (which) => this.rostersOf(system)[which].updated(),
      openDeliveryOf: (userId) => lastDeliveryOf(reader, name, userId),
      trustsUsernames: false,
    };
  }

  private rostersOf(system: AccountSystem): Rosters {
    const rosters = this.rosters.get(system) ?? rostersFor(system, this.people, this.journal);
    if (!this.rosters.has(system)) {
      this.rosters.set(system, rosters);
      setTimeout(() => this.rosters.delete(system), ROSTER_LIFE_MS).unref();
    }
    return rosters;
  }
}
