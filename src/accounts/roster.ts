import { Groups } from '../common/groups.js';
import { foldCase } from '../directory/rows.js';
import type { AccountSystem } from '../handlers/account-system.js';
import type { JournalReader } from '../journal/journal.reader.js';
import { type Member, type People, usernamesOf } from './people.js';

/**
 * The ids of the users who have, or had, each username in one system and each `person`. It is kept
 * in memory, since no index of the database could follow a handler's `usernameOf`.
 */
export class Roster {
  private readonly usernames = new Groups<string>();
  private readonly persons = new Groups<string>();
  private position: number | undefined;
  private lastUpdate: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly people: People,
    private readonly journal: JournalReader,
    private readonly system: AccountSystem,
  ) {}

  withUsername(username: string): readonly string[] {
    return this.usernames.get(foldCase(username));
  }

  withPerson(person: string): readonly string[] {
    return this.persons.get(person);
  }

  /** Reads everyone the first time, and later those who have had an event since. */
  async updated(): Promise<this> {
    const update = this.lastUpdate.then(() => this.read());
    // After a failure, such as a gap in the feed, the next one reads everyone again.
    this.lastUpdate = update.catch(() => (this.position = undefined));
    await update;
    return this;
  }

  private async read(): Promise<void> {
    const [after, position] = [this.position, await this.journal.position()];
    if (after === position) return;
    const pages = after === undefined ? this.people.everyone() : this.people.changedSince(after);
    for await (const members of pages) this.add(members);
    this.position = position;
  }

  private add(members: readonly Member[]): void {
    for (const member of members) {
      const { user, person } = member;
      for (const name of usernamesOf(member, this.system))
        this.usernames.add(foldCase(name), user.id);
      if (person) this.persons.add(person, user.id);
    }
  }
}
