import { Injectable } from '@nestjs/common';
import { NotFoundError, StateError } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/text.js';
import { Database } from '../../platform/database/database.js';
import { nameWithKey } from '../../records/directory/names.js';
import { USERS } from '../../records/directory/record.kinds.js';
import type { Row, User } from '../../records/directory/records.js';
import { storedRows } from '../../records/directory/stored-records.js';
import { JournalReader } from '../../records/journal/journal.reader.js';

export interface DeletedUser {
  id: string;
  /** With their username. Null once they are erased, and for an id that the receiver never had. */
  name: string | null;
  deletedAt: string;
  /** The other deleted records that have their username, such as a rehired person's earlier one. */
  namesakes: { id: string; deletedAt: string }[];
}

@Injectable()
export class DeletedUserReader {
  constructor(
    private readonly database: Database,
    private readonly journal: JournalReader,
  ) {}

  /** Whom an erasure would be about. */
  async describe(id: string): Promise<DeletedUser> {
    const { reader } = this.database;
    const [user] = await storedRows(reader, USERS, [excerpt(id)]);
    assertDeleted(user);
    const { username, formerKey, deletedAt } = user;
    const usernames = [username, formerKey ?? ''].filter(Boolean);
    const namesakes = (await storedRows(reader, USERS, [], usernames))
      .flatMap((other) =>
        other.deletedAt && other.id !== id ? { id: other.id, deletedAt: other.deletedAt } : [],
      )
      .sort((left, right) => left.deletedAt.localeCompare(right.deletedAt));
    const last = (await this.journal.beforeDelete(USERS, [id])).get(id);
    return { id, name: username ? nameWithKey(last ?? user) : null, deletedAt, namesakes };
  }
}

export function assertDeleted(user?: Row<User>): asserts user is Row<User> & { deletedAt: string } {
  if (!user) throw new NotFoundError({ code: 'noSuchUser' });
  if (!user.deletedAt) throw new StateError({ code: 'userNotDeleted' });
}
