import { Injectable } from '@nestjs/common';
import { excerpt } from '../../platform/common/text.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { pagesOf } from '../../platform/database/page.js';
import { DirectoryService } from '../../records/directory/directory.service.js';
import { isRehire, personOf } from '../../records/directory/person.js';
import { ORGANIZATIONS, USERS } from '../../records/directory/record.kinds.js';
import type { Row, User } from '../../records/directory/records.js';
import { isActive, isDeleted, toRecord } from '../../records/directory/rows.js';
import { storedRows, userRows } from '../../records/directory/stored-records.js';
import { JournalReader } from '../../records/journal/journal.reader.js';
import type { AccountSystem } from '../handlers/account-system.js';
import { LeaverReader } from '../leavers/leaver.reader.js';
import { judge, type Standing } from '../leavers/standing.js';

/** Someone who is in the directory, or has been. */
export interface Member {
  /** Of a deleted user, what the journal still has. Of an erased one, only the id. */
  user: User;
  standing: Standing;
  formerUsername: string | null;
  /** The value of their person attribute. */
  person: string | null;
}

@Injectable()
export class People {
  constructor(
    private readonly database: Database,
    private readonly directory: DirectoryService,
    private readonly journal: JournalReader,
    private readonly leavers: LeaverReader,
    private readonly settings: Settings,
  ) {}

  async withIds(ids: readonly string[]): Promise<Member[]> {
    return this.describe(await storedRows(this.database.reader, USERS, ids));
  }

  /** Those who are not deleted. */
  async withEmail(email: string | null | undefined): Promise<Member[]> {
    if (!email) return [];
    const { items } = await this.directory.listUsers({ email: excerpt(email, 255) });
    return this.withIds(items.map(({ id }) => id));
  }

  async *everyone(group: 'everyone' | 'inactive' = 'everyone'): AsyncGenerator<Member[]> {
    for await (const rows of userRows(this.database.reader, group)) yield await this.describe(rows);
  }

  /**
   * Whether a user's record was made after a leaver had left, and is plainly the same person's.
   *
   * @param person The leaver's person attribute, as a link has it.
   */
  async isRehire({ user }: Member, leaver: Member, person: string | null): Promise<boolean> {
    const earlier = { ...leaver.user, usernames: usernamesOf(leaver), person };
    if (!isRehire(user, earlier, this.settings.personField)) return false;
    const [entry] = (await this.leavers.list({ userId: earlier.id, limit: 1 })).items;
    return user.createdAt >= (entry?.receivedAt ?? earlier.updatedAt);
  }

  async isAnyOrganizationDeleted(ids: readonly string[]): Promise<boolean> {
    return (await storedRows(this.database.reader, ORGANIZATIONS, ids)).some(isDeleted);
  }

  /** Those who have had an event after that place in the journal. */
  async *changedSince(after: number): AsyncGenerator<Member[]> {
    for await (const events of pagesOf((page) => this.journal.follow({ ...page, after }), 250)) {
      yield await this.withIds(events.flatMap(({ subjectId }) => subjectId ?? []));
    }
  }

  private async describe(rows: readonly Row<User>[]): Promise<Member[]> {
    const inactive = rows.filter((row) => !isActive(row)).map(({ id }) => ({ userId: id }));
    const judged = await judge(this.database.reader, inactive);
    const deleted = rows.filter(({ deletedAt }) => deletedAt).map(({ id }) => id);
    const lastRecords = await this.journal.beforeDelete(USERS, deleted);
    return rows.map((row) => {
      const user = lastRecords.get(row.id) ?? toRecord(USERS, row);
      return {
        user,
        standing: judged.find(({ userId }) => userId === row.id)?.standing ?? 'active',
        formerUsername: row.formerKey,
        person: personOf(user, this.settings.personField),
      };
    });
  }
}

/** The present and the former username under which a system may know someone. */
export function usernamesOf({ user, formerUsername }: Member, system?: AccountSystem): string[] {
  return [user.username, formerUsername].flatMap((username) => {
    if (!username) return [];
    try {
      return system?.usernameOf({ ...user, username }) ?? username;
    } catch {
      // It may need a field that this user lacks. That is an error only when they are due an account.
      return username;
    }
  });
}
