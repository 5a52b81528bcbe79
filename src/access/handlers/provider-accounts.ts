import { MetadataScanner } from '@nestjs/core';
import { SetupError } from '../../platform/common/errors.js';
import { ACCOUNTS_FUNCTIONS } from './account-system.js';

/**
 * A provider as a handler's `accounts`. The spelling checks should see each of its functions, also
 * those of its class, but nothing that it only holds.
 *
 * @param injectable Every provider's instance, to tell what was injected from what the author wrote.
 */
export function accountsOf(provider: object, injectable: ReadonlySet<unknown>): object {
  const methods = new MetadataScanner().getAllMethodNames(
    Object.getPrototypeOf(provider) as object,
  );
  const accounts: Record<string, unknown> = {};
  for (const name of [...ACCOUNTS_FUNCTIONS, ...methods, ...Object.keys(provider)]) {
    const value: unknown = Reflect.get(provider, name);
    if (!ACCOUNTS_FUNCTIONS.includes(name) && injectable.has(value)) continue;
    if (name === 'ignore') assertNoIgnoreList(provider, value);
    else if (typeof value === 'function') accounts[name] = value.bind(provider);
    else if (ACCOUNTS_FUNCTIONS.includes(name)) accounts[name] = value;
  }
  return accounts;
}

/** It would do nothing there, and the accounts that it names would be touched. */
function assertNoIgnoreList(provider: object, ignore: unknown): void {
  if (!Array.isArray(ignore)) return;
  throw new SetupError(
    `${provider.constructor.name} has a list named ignore, which the receiver does not read. Give it to @OneAccessAccounts, or rename it.`,
  );
}
