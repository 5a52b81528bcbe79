import type { Message } from '../../../platform/common/messages/message.js';
import type { Database } from '../../../platform/database/database.js';
import { foldCase } from '../../../records/directory/rows.js';
import type { LinkTo } from '../../deliveries/queue/delivery.entity.js';
import { saveHandler } from '../../deliveries/queue/handler.entity.js';
import { hurryHoldersOf, hurryUser } from '../../deliveries/queue/hurry.js';
import { isSameText, type SystemContext } from '../../handlers/account-system.js';
import type { Account } from '../../handlers/accounts.interface.js';
import { linkedHoldingOf, ownersLink } from '../ownership.js';
import { type Member, usernamesOf } from '../people.js';
import type { Sources } from '../sources.interface.js';
import { endLink, type NewLink, saveLink, sighting } from './links.js';

/** A person's word for whose an account is. */
export interface LinkRequest extends LinkTo {
  handler: string;
  member: Member;
}

/** Checks that word against the system, and only then replaces the user's link. Otherwise it returns why not. */
export async function linkIfRight(
  request: LinkRequest,
  sources: Sources,
  database: Database,
  context: SystemContext,
): Promise<NewLink | Message> {
  const { handler, member, accountId } = request;
  const { user, person } = member;
  const [before] = await sources.links('accountId', accountId);
  const account = await sources.system.withId(accountId, before?.hasNumericId ?? null, context);
  if (!account) return { code: 'accountMissing', accountId };
  const objection = await objectionTo(account, request, sources);
  if (objection) return objection;

  const [own] = await sources.links('userId', user.id);
  const link = {
    ...{ handler, userId: user.id, person: person ?? own?.person },
    ...sighting(account, user),
    closedByUs: before?.closedByUs ?? false,
    isLeavingGroups: before?.isLeavingGroups ?? false,
    hasUnansweredPut: own?.hasUnansweredPut ?? false,
    ...(own?.accountId === accountId && { putAt: own.putAt, closedAt: own.closedAt }),
  };
  context.signal.throwIfAborted();
  await database.write(async (transaction) => {
    await saveHandler(transaction, handler, { keepsAccounts: true });
    await endLink(transaction, handler, { accountId });
    await saveLink(transaction, link);
    // The conflict may have failed the deliveries of a namesake, or of whoever had the id, too.
    await hurryUser(transaction, handler, user.id);
    await hurryHoldersOf(transaction, handler, user.username);
    if (before) await hurryUser(transaction, handler, before.userId);
  });
  return link;
}

async function objectionTo(
  account: Account,
  { member, force }: LinkRequest,
  sources: Sources,
): Promise<Message | undefined> {
  const { system, people } = sources;
  const { id, username } = account;
  const isOther = ({ user, standing }: Member): boolean =>
    user.id !== member.user.id && standing !== 'gone';
  if (system.ignores(username)) return { code: 'accountIgnored', username };

  const ownerId = (await ownersLink(account, sources))?.userId;
  const owner = (await people.withIds(ownerId ? [ownerId] : [])).find(isOther);
  if (owner) return { code: 'accountOwned', user: owner.user.id };
  if (force) return undefined;

  const namesakes = await people.withIds(
    (await sources.roster('usernames')).idsUnder([foldCase(username)]),
  );
  const other = [
    ...namesakes.filter((one) => isSameText(usernamesOf(one, system)[0] ?? '', username)),
    ...(await people.withEmail(account.email)),
  ].find(isOther);
  if (other) return { code: 'accountLikeOther', username, user: other.user.id };

  const { account: linked } = await linkedHoldingOf(member, sources);
  if (!linked?.active || linked.id === id) return undefined;
  return { code: 'linkedAccountOpen', username: linked.username, accountId: linked.id };
}
