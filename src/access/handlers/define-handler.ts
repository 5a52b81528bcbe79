import type { OneAccessEvent } from '../../records/journal/event.js';
import type { Account, AccountsHandler } from './accounts.interface.js';
import type {
  AfterCommitContext,
  AfterCommitOptions,
  BeforeCommitContext,
  BeforeCommitEvent,
  BeforeCommitOptions,
  ForwardTarget,
  KnownName,
  NewType,
  Selected,
  Selector,
} from './handler.interface.js';

type Known = Selector<KnownName> | '*';

interface After<On extends Selector<string>, Result> extends AfterCommitOptions {
  on: On;
  handle: (event: OneAccessEvent<Selected<On>>, context: AfterCommitContext) => Result;
}

interface Before<On extends Selector<string>, Result> extends BeforeCommitOptions {
  on: On;
  handle: (event: BeforeCommitEvent<Selected<On>>, context: BeforeCommitContext) => Result;
}

/** A signature that nobody can call, by which the handler also fits a list of `OneAccessHandler`. */
interface Listable {
  handle: (this: never, event: unknown, context: unknown) => unknown;
}

type Forwarding = AfterCommitOptions & { on: Known; forward: ForwardTarget };

/** Returns the handler as it is, with its event's type inferred from one name in `on` or a list. */
export function defineHandler<const On extends Known, Result>(
  handler: After<On, Result>,
): After<On, Result> & Listable;
export function defineHandler<const On extends Known, Result>(
  handler: Before<On, Result>,
): Before<On, Result> & Listable;
export function defineHandler<const On extends Selector<string>, Result>(
  handler: After<On, Result> & NewType,
): After<On, Result> & NewType & Listable;
export function defineHandler<const On extends Selector<string>, Result>(
  handler: Before<On, Result> & NewType,
): Before<On, Result> & NewType & Listable;
export function defineHandler<A extends Account>(handler: AccountsHandler<A>): AccountsHandler<A>;
export function defineHandler(handler: Forwarding): Forwarding;
export function defineHandler(handler: object): object {
  return handler;
}
