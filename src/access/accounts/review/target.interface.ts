import type { AccountSystem, SystemContext } from '../../handlers/account-system.js';
import type { Step } from './account-list.js';

/** One review's way to a handler's code. */
export interface Target {
  name: string;
  system: AccountSystem;
  context: SystemContext;
  step: Step;
}
