import type { User } from '../../records/directory/records.js';
import type { AfterCommitContext, AfterCommitOptions } from './handler.interface.js';

/** An account in your system. It may carry more, which is handed back untouched. */
export interface Account {
  /** The system's own. It must never change, and should never be used twice. */
  id: string | number;
  username: string;
  /** Whether it is open. */
  active: boolean;
  /** Leave the key out if the system keeps no emails. */
  email?: string | null;
  name?: string | null;
  /** From `find` and `list` of a handler with `groupsOf`. A group that is left out is never changed. */
  groups?: readonly string[];
}

type Awaitable<T> = T | Promise<T>;
type Query<Id> = { id: Id; username?: undefined } | { id?: undefined; username: string };

/** Describes a system. The receiver decides which account is whose, and what to do with it. */
export interface Accounts<A extends Account = Account> {
  /** Every account, open or closed. */
  list(context: AfterCommitContext): Awaitable<Iterable<A> | AsyncIterable<A>>;
  /** Nothing only if there is no such account. If it cannot tell, it must throw. */
  find(query: Query<A['id']>, context: AfterCommitContext): Awaitable<A | null | undefined>;
  /** Without an account, creates one. With one, updates and opens it. */
  put(user: User, account: A | undefined, context: AfterCommitContext): Awaitable<A>;
  /** Disables or deletes it. It must be harmless if the account is closed already. */
  close(account: A, context: AfterCommitContext): unknown;
  /** Whether an active user should have an account. By default everyone should. */
  wants?(user: User, context: AfterCommitContext): Awaitable<boolean>;
  /** Their username in this system. By default the one in OneAccess. */
  usernameOf?(user: User): string;
  /** Frees the username and email of a closed account, whose owner has left or has another username by now. */
  setAside?(account: A, context: AfterCommitContext): unknown;
  /** The groups that someone who is due an account should be in. It needs `join` and `leave`. */
  groupsOf?(user: User, context: AfterCommitContext): Awaitable<readonly string[]>;
  /** It must be harmless if they are in the group. */
  join?(account: A, group: string, context: AfterCommitContext): unknown;
  /** It must be harmless if they are not in it, and work on a closed account. */
  leave?(account: A, group: string, context: AfterCommitContext): unknown;
}

/** An after-commit handler that keeps a system's accounts in line with the directory. */
export interface AccountsHandler<A extends Account = Account> extends AfterCommitOptions {
  accounts: Accounts<A>;
  /** The usernames of accounts that are never touched and never reported. */
  ignore?: readonly (string | RegExp)[];
  // Without these, the compiler could not infer the event of a plain handler in the same list.
  on?: never;
  handle?: never;
  newType?: never;
}
