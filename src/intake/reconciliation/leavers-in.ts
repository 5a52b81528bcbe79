// The console loads this file too, so it imports only types.
import type { Findings, LeftoverUser } from './report.interface.js';

/** Those whom `apply` would disable. */
export function leaversIn({ users }: Findings): LeftoverUser[] {
  return [...users.leftover, ...users.differing.filter((user) => user.keepsAccess)].filter(
    (user) => !user.renamedTo && !user.spared && !user.applied,
  );
}
