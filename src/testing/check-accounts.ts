import {
  AccountSystem,
  isSameText,
  type SystemContext,
} from '../access/handlers/account-system.js';
import type { Account, Accounts } from '../access/handlers/accounts.interface.js';
import { messageOf } from '../platform/common/errors.js';
import { randomText } from '../protocol/random-text.js';
import type { User } from '../records/directory/records.js';
import { blankRecord } from '../records/directory/rows.js';
import { USER_SHAPE } from '../records/directory/shapes/user.shape.js';
import { handlerContext } from './handler-context.js';

/**
 * Takes a throwaway account through its life in the real system, and leaves it closed. It rejects
 * with the name of the function that misbehaved. `wants` is not asked.
 *
 * @example await checkAccounts(handler.accounts, { user: { attributes: { title: 'Engineer' } } })
 */
export async function checkAccounts(
  accounts: Accounts,
  options: { user?: Partial<User>; context?: SystemContext } = {},
): Promise<void> {
  const { context = handlerContext() } = options;
  const system = new AccountSystem(accounts);
  const id = `check${randomText(8, '0123456789')}`;
  const blank = blankRecord(USER_SHAPE, id, new Date().toISOString());
  const user = { ...blank, username: id, name: id, email: `${id}@example.com`, ...options.user };
  const username = system.usernameOf(user);

  const find = (query: Parameters<Accounts['find']>[0]): Promise<Account | undefined> =>
    during('find', () => system.find(query, context));
  const close = (account: Account, step: string): Promise<void> =>
    during(step, () => system.close(account, context));
  async function put(step: string, who: User, before?: Account): Promise<Account> {
    const { id: own, active } = await during(step, () => system.put(who, before, context));
    ensure(!before || before.id === own, `${step} changed the account's id`);
    const account = await find({ id: own });
    ensure(account, `find({ id }) does not find what ${step} returned`);
    ensure(active && account.active, `${step} left the account closed`);
    ensure(isSameText(account.username, username), `${step} did not use the name from usernameOf`);
    return account;
  }

  ensure(!(await find({ username })), `find found ${username} before it was made`);
  const created = await put('put, to create,', user);
  ensure((await find({ username }))?.id === created.id, 'find({ username }) misses the account');
  let isListed = false;
  await during('list', async () => {
    for await (const account of system.list(context)) isListed ||= account.id === created.id;
  });
  ensure(isListed, 'list leaves the account out');
  const updated = await put('put, to update,', { ...user, name: `${id} updated` }, created);
  await close(updated, 'close');
  // A system that deletes has nothing to close again, and makes a new account for a return.
  const closed = await find({ id: updated.id });
  if (closed) await close(closed, 'close, of a closed account,');
  await close(await put('put, to reopen,', user, closed), 'close');
}

function ensure(isFine: unknown, fault: string): asserts isFine {
  if (!isFine) throw new Error(fault);
}

function during<T>(step: string, call: () => Promise<T>): Promise<T> {
  return call().catch((error: unknown) => {
    throw new Error(`${step} failed: ${messageOf(error)}`);
  });
}
