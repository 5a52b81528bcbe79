import { Injectable } from '@nestjs/common';
import { type Member, People, usernamesOf } from '../../access/accounts/people.js';
import { Groups } from '../../platform/common/groups.js';
import { excerpt } from '../../platform/common/text.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { nameWithKey } from '../../records/directory/names.js';
import { isRehire, isSameNamesake, traitsOf } from '../../records/directory/person.js';
import { USERS } from '../../records/directory/record.kinds.js';
import { foldKey, isLeftBehind } from '../../records/directory/rows.js';
import { storedRows } from '../../records/directory/stored-records.js';

/** A record that still has a leaver's personal data, and can be erased. */
export interface ErasableRecord {
  id: string;
  /** With their username. */
  name: string;
  email: string | null;
  createdAt: string;
  /** False if it only had the same username, and so may be someone else's. */
  isSamePerson: boolean;
}

/** Finds all the records of a person. Someone who was rehired has one for each time. */
@Injectable()
export class ErasableReader {
  constructor(
    private readonly database: Database,
    private readonly people: People,
    private readonly settings: Settings,
  ) {}

  /** Those of some leavers, with their own among them, oldest first. It reads every leaver once. */
  async recordsOf(ids: readonly string[]): Promise<ErasableRecord[]> {
    const asked = await this.people.withIds(ids.map((id) => excerpt(id)));
    const byTrait = new Groups<Member>();
    for (const member of asked.filter(({ standing }) => standing !== 'active'))
      for (const trait of traitsIn(member)) byTrait.add(trait, member);

    const records: ErasableRecord[] = [];
    for await (const members of this.people.everyone('inactive')) {
      for (const member of members) {
        const alike = traitsIn(member).flatMap((trait) => byTrait.get(trait));
        const isSamePerson = alike.some((other) => this.isSamePerson(member, other));
        const isRelated = isSamePerson || alike.some((other) => shareUsername(member, other));
        if (!isRelated || !(await this.isErasable(member.user.id))) continue;
        const { id, email, createdAt } = member.user;
        records.push({ id, name: nameWithKey(member.user), email, createdAt, isSamePerson });
      }
    }
    return records.sort((left, right) => left.createdAt.localeCompare(right.createdAt));
  }

  private isSamePerson(one: Member, other: Member): boolean {
    const { personField } = this.settings;
    const leaver = { ...other.user, usernames: usernamesOf(other), person: other.person };
    return (
      one.user.id === other.user.id ||
      isRehire(one.user, leaver, personField) ||
      (shareUsername(one, other) && isSameNamesake(one.user, other.user, personField))
    );
  }

  private async isErasable(id: string): Promise<boolean> {
    const [row] = await storedRows(this.database.reader, USERS, [id]);
    return row !== undefined && (row.deletedAt !== null || isLeftBehind(row));
  }
}

function traitsIn(member: Member): string[] {
  return traitsOf(member.user, usernamesOf(member));
}

function shareUsername(one: Member, other: Member): boolean {
  const usernames = usernamesOf(other).map(foldKey);
  return usernamesOf(one).some((username) => usernames.includes(foldKey(username)));
}
