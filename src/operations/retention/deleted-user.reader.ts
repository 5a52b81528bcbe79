import { Injectable } from '@nestjs/common';
import { NotFoundError, StateError } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/text.js';
import { Database } from '../../platform/database/database.js';
import type { Page, PageQuery } from '../../platform/database/page.js';
import { nameWithKey } from '../../records/directory/names.js';
import { USERS } from '../../records/directory/record.kinds.js';
import type { Row, User } from '../../records/directory/records.js';
import { toRecord } from '../../records/directory/rows.js';
import { deletedUsersLike, storedRows } from '../../records/directory/stored-records.js';
import { JournalReader } from '../../records/journal/journal.reader.js';

export interface DeletedUser {
  id: string;
  /** With their username. Null once they are erased, and for an id that the receiver never had. */
  name: string | null;
  /** For as long as the journal has their delete. */
  email: string | null;
  deletedAt: string;
  isErased: boolean;
}

@Injectable()
export class DeletedUserReader {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
  ) {}

  async describe(id: string): Promise<DeletedUser> {
    const [user] = await storedRows(this.database.reader, USERS, [excerpt(id)]);
    assertDeleted(user);
    const { username, createdAt, deletedAt } = user;
    const [last = user] = await this.asTheyWere([user]);
    return {
      ...{ id, deletedAt, email: last.email },
      name: username ? nameWithKey(last) : null,
      // The tombstone of an id that we never had was made by its delete.
      isErased: !username && createdAt < deletedAt,
    };
  }

  /** Once the journal no longer has someone, only their id and their username find them. */
  async search({ q = '', ...range }: PageQuery & { q?: string }): Promise<Page<User>> {
    const ids = q ? await this.journal.deletedUserIds(q) : [];
    const page = await deletedUsersLike(this.database.reader, { q, ...range }, ids);
    return { ...page, items: await this.asTheyWere(page.items) };
  }

  private async asTheyWere(tombstones: readonly Row<User>[]): Promise<User[]> {
    const ids = tombstones.map(({ id }) => id);
    const last = await this.journal.beforeDelete(USERS, ids);
    return tombstones.map((row) => last.get(row.id) ?? toRecord(USERS, row));
  }
}

export function assertDeleted(user?: Row<User>): asserts user is Row<User> & { deletedAt: string } {
  if (!user) throw new NotFoundError({ code: 'noSuchUser' });
  if (!user.deletedAt) throw new StateError({ code: 'userNotDeleted' });
}
