import type { Type } from '@nestjs/common';
import type { Account, Accounts, AccountsHandler } from './accounts.interface.js';
import { DECORATED_CLASSES } from './on-oneaccess-event.decorator.js';

const OPTIONS = 'oneaccess:accounts';

export type AccountsOptions = Pick<AccountsHandler, 'name' | 'ignore' | 'timeout' | 'concurrency'>;

/** Makes a provider that implements `Accounts` a handler that keeps accounts. */
export function OneAccessAccounts(
  options: AccountsOptions,
): <A extends Account>(target: Type<Accounts<A>>) => void {
  return (target) => {
    DECORATED_CLASSES.add(target.name);
    Reflect.defineMetadata(OPTIONS, { ...options }, target.prototype as object);
  };
}

/** @param target A class's prototype, or an instance. */
export function accountsOptions(target: object): AccountsOptions | undefined {
  return Reflect.getMetadata(OPTIONS, target) as AccountsOptions | undefined;
}
