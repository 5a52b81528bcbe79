import { isDeepStrictEqual } from 'node:util';
import { mentionsOf } from '../../platform/common/text.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { IS_BY_A_PERSON, TrailEntity } from './trail.entity.js';
import { ADMIN_TOKEN_NAME } from './trail.writer.js';

interface ErasedUser {
  id: string;
  deletedAt: string;
  /** Their usernames, and whatever else they were called by. */
  names: readonly string[];
}

/** The details that hold what a person typed, or what another system calls an account or a group. */
const FREE_TEXTS = ['reason', 'close', 'accountId', 'group'];

/** Many people act under these, so they identify nobody, even if a user has one as their username. */
const SHARED_NAMES = ['root', ADMIN_TOKEN_NAME];

/** Puts a user's id in place of whatever else identifies them, so that the entries still count as evidence. */
export async function forgetInTrail(transaction: Transaction, user: ErasedUser): Promise<void> {
  const { manager } = transaction;
  const own = await manager.findBy(TrailEntity, { userId: user.id });
  const byPeople = await manager
    .createQueryBuilder(TrailEntity, 'entry')
    .where(`${IS_BY_A_PERSON} AND (user_id IS NULL OR user_id <> :id)`, { id: user.id })
    .getMany();

  const mentions = mentionsOf(user.names);
  const withoutNames = (text: string): string => text.replace(mentions, () => user.id);
  for (const entry of [...own, ...byPeople]) {
    // Someone who is tied to another user, or who went on after the delete, only has the same name.
    const isThem = (name: unknown, tiedTo: string | null): boolean =>
      tiedTo === null
        ? entry.at <= user.deletedAt && String(name).search(mentions) >= 0
        : tiedTo === user.id;

    const details = { ...entry.details };
    for (const key of FREE_TEXTS) {
      const text = details[key];
      if (typeof text === 'string') details[key] = withoutNames(text);
      if (Array.isArray(text)) details[key] = text.map(withoutNames);
    }
    if (entry.userId === user.id) delete details.reason;
    if (details.operator && isThem(details.operator, entry.userId)) details.operator = user.id;
    const isActor =
      entry.via !== 'receiver' &&
      !SHARED_NAMES.includes(entry.actor) &&
      isThem(entry.actor, entry.actorUserId);
    if (isActor || !isDeepStrictEqual(details, entry.details))
      await transaction.update(TrailEntity, entry, {
        details,
        actor: isActor ? user.id : entry.actor,
      });
  }
}
