import { types } from 'node:util';
import { isObject } from '../../platform/common/json.js';
import { isStorable } from '../../platform/common/text.js';
import type { User } from '../../records/directory/records.js';
import { foldCase } from '../../records/directory/rows.js';
import type { Account, Accounts } from './accounts.interface.js';

export type SystemContext = Parameters<Accounts['list']>[0];
export type AccountQuery = Parameters<Accounts['find']>[0];

const REQUIRED = ['list', 'find', 'put', 'close'];
const FOR_GROUPS = ['groupsOf', 'join', 'leave'];
const OPTIONAL = ['wants', 'usernameOf', 'setAside', ...FOR_GROUPS];
export const ACCOUNTS_FUNCTIONS = [...REQUIRED, ...OPTIONAL];

const isText = (value: unknown): boolean =>
  typeof value === 'string' && value !== '' && value.length <= 255 && isStorable(value);

const FIELDS: [name: keyof Account, isValid: (value: unknown) => boolean, expected: string][] = [
  ['id', (id) => isText(id) || Number.isSafeInteger(id), 'a whole number, or text'],
  ['username', isText, 'text of 1 to 255 characters'],
  ['active', (active) => typeof active === 'boolean', 'true or false'],
  ['email', (email) => typeof (email ?? '') === 'string', 'text, null or absent'],
];

/**
 * A handler's `accounts`, with every result checked, since it is JavaScript that no compiler has
 * seen. Once the context's signal is aborted it changes nothing more.
 */
export class AccountSystem {
  private readonly accounts: Accounts;
  private readonly ignored: readonly (string | RegExp)[];

  constructor(accounts: unknown, ignore: unknown = []) {
    this.accounts = checkedFunctions(isObject(accounts) ? accounts : {});
    if (!Array.isArray(ignore) || !ignore.every((one) => isText(one) || types.isRegExp(one))) {
      throw new Error('needs ignore to be a list of usernames and regular expressions');
    }
    this.ignored = ignore as (string | RegExp)[];
  }

  get canSetAside(): boolean {
    return this.accounts.setAside !== undefined;
  }

  get keepsGroups(): boolean {
    return this.accounts.groupsOf !== undefined;
  }

  ignores(username: string): boolean {
    return this.ignored.some((rule) =>
      typeof rule === 'string'
        ? isSameText(rule, username)
        : username.search(rule) >= 0 || username.toLowerCase().search(rule) >= 0,
    );
  }

  usernameOf(user: User): string {
    const username = this.accounts.usernameOf ? this.accounts.usernameOf(user) : user.username;
    if (isText(username)) return username;
    throw new Error('usernameOf must return text of 1 to 255 characters, and cannot be async');
  }

  async wants(user: User, context: SystemContext): Promise<boolean> {
    const answer: unknown = this.accounts.wants ? await this.accounts.wants(user, context) : true;
    if (typeof answer === 'boolean') return answer;
    throw new Error(`wants must return true or false, and returned ${typeof answer}`);
  }

  async groupsOf(user: User, context: SystemContext): Promise<string[]> {
    if (!this.accounts.groupsOf) return [];
    return checkedGroups(await this.accounts.groupsOf(user, context), 'groupsOf must return');
  }

  /** Checked only when they are needed, so that a fault in them keeps no account open. */
  groupsIn({ groups }: Account): string[] {
    if (!this.keepsGroups) return [];
    return checkedGroups(groups, "find and list must give each account's groups, as");
  }

  async *list(context: SystemContext): AsyncGenerator<Account, void> {
    const all = Object(await this.accounts.list(context)) as AsyncIterable<unknown>;
    if (!(Symbol.iterator in all || Symbol.asyncIterator in all)) {
      throw new Error('list must return an array, or an iterable or async iterable of accounts');
    }
    for await (const account of all) yield checkedAccount('list', account, true);
  }

  /** @param isOrphan Whether it is only to be closed, for which it needs no username. */
  async find(
    query: AccountQuery,
    context: SystemContext,
    isOrphan = false,
  ): Promise<Account | undefined> {
    const found = await this.accounts.find(query, context);
    if (found === undefined || found === null) return undefined;
    // A system may blank the name of what it has closed.
    const mayBeNameless = isOrphan || (!query.username && isObject(found) && !found.active);
    const account = checkedAccount('find', found, mayBeNameless);
    // A system may answer for an account's earlier name.
    if (query.username) return isSameText(account.username, query.username) ? account : undefined;
    if (String(account.id) === String(query.id)) return account;
    throw new Error(`find returned an account whose id is ${account.id}, and not ${query.id}`);
  }

  /** @param isNumeric How the system gives this id. Null if it never has, as for one that a person typed. */
  async withId(
    id: string,
    isNumeric: boolean | null,
    context: SystemContext,
  ): Promise<Account | undefined> {
    const account = await this.find({ id: isNumeric ? Number(id) : id }, context);
    const mayBeNumber = isNumeric === null && String(Number.parseInt(id)) === id;
    return account ?? (mayBeNumber ? this.find({ id: Number(id) }, context) : undefined);
  }

  async put(user: User, account: Account | undefined, context: SystemContext): Promise<Account> {
    context.signal.throwIfAborted();
    return checkedAccount('put', await this.accounts.put(user, account, context));
  }

  /** Returns the account as it has been read back: closed, or gone. */
  async close(account: Account, context: SystemContext): Promise<Account | undefined> {
    context.signal.throwIfAborted();
    await this.accounts.close(account, context);
    const closed = await this.find({ id: account.id }, context);
    if (!closed?.active) return closed;
    throw new Error(`close returned, but find shows that the account ${account.id} is still open`);
  }

  async join(account: Account, group: string, context: SystemContext): Promise<void> {
    context.signal.throwIfAborted();
    await this.accounts.join?.(account, group, context);
  }

  async leave(account: Account, group: string, context: SystemContext): Promise<void> {
    context.signal.throwIfAborted();
    await this.accounts.leave?.(account, group, context);
  }

  /** Returns only when the username has been read back as free. */
  async setAside(account: Account, context: SystemContext): Promise<void> {
    const { id, username } = account;
    context.signal.throwIfAborted();
    await this.accounts.setAside?.(account, context);
    if (await this.find({ username }, context)) {
      throw new Error(`setAside returned, but find shows that the account ${id} has kept its name`);
    }
  }
}

export function isSameText(one: string, other: string): boolean {
  return foldCase(one) === foldCase(other);
}

/** Those of some groups that are not among the others, in any letter case. */
export function without(groups: readonly string[], others: readonly string[]): string[] {
  const folded = new Set(others.map(foldCase));
  return groups.filter((group) => !folded.has(foldCase(group)));
}

function checkedGroups(groups: unknown, demand: string): string[] {
  if (!Array.isArray(groups) || !groups.every(isText))
    throw new Error(`${demand} a list of names, each of 1 to 255 characters`);
  return [...new Map((groups as string[]).map((group) => [foldCase(group), group])).values()];
}

function checkedFunctions(accounts: Record<string, unknown>): Accounts {
  const given = OPTIONAL.filter((name) => accounts[name] !== undefined);
  const missing = [...REQUIRED, ...given].find((name) => typeof accounts[name] !== 'function');
  if (missing) throw new Error(`needs accounts.${missing} to be a function`);
  const lacking = FOR_GROUPS.filter((name) => !given.includes(name));
  if (lacking.length > 0 && lacking.length < FOR_GROUPS.length)
    throw new Error(
      `lacks accounts.${lacking.join(' and accounts.')}. Groups need all of ${FOR_GROUPS.join(', ')}`,
    );
  if ('ignore' in accounts) throw new Error('has ignore inside accounts. Put it beside that');
  // Other properties are the author's own, but a mistyped `wants` would give everyone an account.
  for (const key of Object.keys(accounts).filter((name) => !OPTIONAL.includes(name))) {
    const meant = OPTIONAL.find((name) => isSameText(name, key) || name === `${key}s`);
    if (meant) throw new Error(`has accounts.${key}, which should be spelt ${meant}`);
  }
  return accounts as object as Accounts;
}

/** @param mayBeNameless Whether one without a usable username is given the empty one, and not refused. */
function checkedAccount(source: string, account: unknown, mayBeNameless = false): Account {
  if (!isObject(account)) throw new Error(`${source} must return an account, which is an object`);
  for (const [name, isValid, expected] of FIELDS) {
    if (isValid(account[name]) || (name === 'username' && mayBeNameless)) continue;
    throw new Error(`${source} returned an account whose ${name} is not ${expected}`);
  }
  return (isText(account.username) ? account : { ...account, username: '' }) as object as Account;
}
