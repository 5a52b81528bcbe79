import { Groups } from '../../platform/common/groups.js';
import { traitsOf } from '../../records/directory/person.js';
import { foldCase } from '../../records/directory/rows.js';
import type { JournalReader } from '../../records/journal/journal.reader.js';
import type { AccountSystem } from '../handlers/account-system.js';
import { type Member, type People, usernamesOf } from './people.js';

export interface Rosters {
  /** Everyone, by each username that they have or had in one system, in lower case. */
  usernames: Roster;
  /** Whoever has left, by each of the traits by which they would be known again. */
  leavers: Roster;
}

export function rostersFor(system: AccountSystem, people: People, journal: JournalReader): Rosters {
  return {
    usernames: new Roster(people, journal, 'everyone', (member) =>
      usernamesOf(member, system).map(foldCase),
    ),
    leavers: new Roster(people, journal, 'inactive', (member) =>
      member.standing === 'active' ? [] : traitsOf(member.user, usernamesOf(member)),
    ),
  };
}

/**
 * The ids of users, by keys that they have or had. It is kept in memory, since no index of the database
 * could follow a handler's `usernameOf`, or see past a name's spelling.
 */
export class Roster {
  private readonly ids = new Groups<string>();
  private position: number | undefined;
  private lastUpdate: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly people: People,
    private readonly journal: JournalReader,
    private readonly group: 'everyone' | 'inactive',
    private readonly keysOf: (member: Member) => string[],
  ) {}

  idsUnder(keys: readonly string[]): string[] {
    return [...new Set(keys.flatMap((key) => this.ids.get(key)))];
  }

  /** Reads the whole group the first time, and later those who have had an event since. */
  async updated(): Promise<this> {
    // After a failure, such as a gap in the feed, it reads the whole group again.
    const update = this.lastUpdate.then(() => this.read(this.position)).catch(() => this.read());
    this.lastUpdate = update.catch(() => undefined);
    await update;
    return this;
  }

  private async read(after?: number): Promise<void> {
    const { people } = this;
    const position = await this.journal.position();
    if (after === position) return;
    const pages = after === undefined ? people.everyone(this.group) : people.changedSince(after);
    for await (const members of pages) {
      for (const member of members) {
        for (const key of this.keysOf(member)) this.ids.add(key, member.user.id);
      }
    }
    this.position = position;
  }
}
