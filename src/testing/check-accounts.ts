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
 * with the name of the function that misbehaved. `wants` and `groupsOf` are not asked. With `group`, which
 * must exist in the system, the account also joins and leaves that.
 *
 * @example await checkAccounts(handler.accounts, { user: { attributes: { title: 'Engineer' } } })
 */
export async function checkAccounts(
  accounts: Accounts,
  options: { user?: Partial<User>; context?: SystemContext; group?: string } = {},
): Promise<void> {
  const { context = handlerContext(), group } = options;
  const system = new AccountSystem(accounts);
  ensure(group === undefined || system.keepsGroups, 'A group needs groupsOf, join and leave');
  const id = `check${randomText(8, '0123456789')}`;
  const blank = blankRecord(USER_SHAPE, id, new Date().toISOString());
  const user = { ...blank, username: id, name: id, email: `${id}@example.com`, ...options.user };
  const username = system.usernameOf(user);

  const find = (query: Parameters<Accounts['find']>[0]): Promise<Account | undefined> =>
    during('find', () => system.find(query, context));
  const close = (account: Account, step: string): Promise<unknown> =>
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

  async function listed(own: Account['id']): Promise<Account | undefined> {
    return during('list', async () => {
      let found: Account | undefined;
      for await (const account of system.list(context)) if (account.id === own) found = account;
      return found;
    });
  }

  const isInGroup = (account: Account | undefined): boolean =>
    (account ? system.groupsIn(account) : []).some((name) => isSameText(name, group ?? ''));

  /** Twice, since the second time must be harmless. */
  async function change(verb: 'join' | 'leave', step: string, { id: own }: Account): Promise<void> {
    if (group === undefined) return;
    for (const name of [step, `${step}, a second time,`]) {
      const account = (await find({ id: own })) as Account;
      await during(name, () => system[verb](account, group, context));
      ensure(
        isInGroup(await find({ id: own })) === (verb === 'join'),
        `find does not show what ${name} did`,
      );
    }
  }

  ensure(!(await find({ username })), `find found ${username} before it was made`);
  const created = await put('put, to create,', user);
  ensure((await find({ username }))?.id === created.id, 'find({ username }) misses the account');
  await change('join', 'join', created);
  const inList = await listed(created.id);
  ensure(inList, 'list leaves the account out');
  ensure(isInGroup(inList) === (group !== undefined), 'list does not show what join did');
  const updated = await put('put, to update,', { ...user, name: `${id} updated` }, created);
  ensure(isInGroup(updated) === (group !== undefined), 'put took the account out of its group');
  await change('leave', 'leave', updated);
  await change('join', 'join', updated);
  await close(updated, 'close');
  // A system that deletes has nothing to close again, and makes a new account for a return.
  const closed = await find({ id: updated.id });
  if (closed) {
    await change('leave', 'leave, of a closed account', closed);
    await close(closed, 'close, of a closed account,');
  }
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
