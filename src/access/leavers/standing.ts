// Whether a person is here, held or gone. Whatever could close or open an account asks this file.
import { isPostgres } from '../../platform/database/is-postgres.js';
import type { Readable } from '../../platform/database/transaction.js';
import { mayFoldTo } from '../../records/directory/directory.conditions.js';
import { foldKey } from '../../records/directory/rows.js';

/**
 * `active` is someone who works here, whether or not they had left before. `held` has left in a mass
 * removal that nobody has released, and keeps their access. `gone` has left, and must lose it.
 */
export type Standing = 'active' | 'held' | 'gone';

/** SQL for the standing of the user `record`. COALESCE keeps the database on the index by user. */
export const STANDING = `CASE
  WHEN record.deleted_at IS NULL AND NOT record.disabled THEN 'active'
  WHEN EXISTS (SELECT 1 FROM oneaccess_leavers own
    WHERE own.user_id = record.id AND COALESCE(own.brake, '') = 'held') THEN 'held'
  ELSE 'gone' END`;

export interface Person {
  userId: string;
  /** Those under which a system may know them. Asking about any reads through all users. */
  usernames?: readonly (string | null | undefined)[];
}

export interface Judgement {
  standing: Standing;
  /** Of each other user who has one of those usernames, or one that folds to the same. */
  namesakes: Standing[];
}

/** Why a leaver's account must not be closed now. */
export const REASONS_TO_SPARE = {
  active: 'active again',
  usernameTaken: 'their username now belongs to an active user',
  held: 'held in a mass removal',
};

/** Gives each person back with how they stand now. */
export async function judge<Asked extends Person>(
  { manager }: Readable,
  people: readonly Asked[],
): Promise<(Asked & Judgement)[]> {
  if (people.length === 0) return [];
  const ids = people.map(({ userId }) => userId);
  const folded = new Set(people.flatMap(foldedUsernamesOf));
  const query = manager
    .createQueryBuilder()
    .select(['record.id AS id', 'record.username AS username', `${STANDING} AS standing`])
    .from('(SELECT * FROM oneaccess_users)', 'record')
    .where('record.id IN (:...ids)', { ids });
  if (folded.size > 0)
    query.orWhere(mayFoldTo(isPostgres(manager.connection)), { folded: [...folded] });
  const users = await query.getRawMany<{ id: string; username: string; standing: Standing }>();
  const standings = new Map(users.map(({ id, standing }) => [id, standing]));
  const holders = users
    .filter(({ username }) => username !== '')
    .map(({ id, username, standing }) => ({ id, standing, key: foldKey(username) }))
    .filter(({ key }) => folded.has(key));
  return people.map((person) => {
    const own = foldedUsernamesOf(person);
    const namesakes = holders
      .filter(({ id, key }) => own.includes(key) && id !== person.userId)
      .map(({ standing }) => standing);
    return { ...person, standing: standings.get(person.userId) ?? 'gone', namesakes };
  });
}

/** A system may keep its accounts by username, so a namesake's standing counts as well. */
export function reasonToSpare({
  standing,
  namesakes,
}: Judgement): keyof typeof REASONS_TO_SPARE | undefined {
  if (standing === 'active') return 'active';
  if (namesakes.includes('active')) return 'usernameTaken';
  return standing === 'held' || namesakes.includes('held') ? 'held' : undefined;
}

function foldedUsernamesOf({ usernames = [] }: Person): string[] {
  return usernames.flatMap((username) => (username ? foldKey(username) : []));
}
