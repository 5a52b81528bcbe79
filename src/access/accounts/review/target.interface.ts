import type { AccountSystem, SystemContext } from '../../handlers/account-system.js';

/** One review's way to a handler's code. */
export interface Target {
  name: string;
  system: AccountSystem;
  context: SystemContext;
  /** Runs one step of that code, under the handler's timeout. */
  step: <T>(work: () => Promise<T>) => Promise<T>;
}
