import { movableClock } from '../../operations/concerns/support.js';
import { eventually } from '../../support/wait.js';
import { fakeSystem, keeping } from './support.js';

/** Longer than a system's reads may lag behind a `put`. */
export const PAST_LAG = 11_000;

/**
 * A receiver that gave these users their accounts a while ago, with ids from 1. The clock is right
 * again afterwards, so that a command agrees with it until the test calls `advance`.
 */
export async function staffed(
  ids: string[],
  { system = fakeSystem() as any, options = {}, entry = {}, fields = {} } = {},
) {
  const advance = movableClock();
  advance(-PAST_LAG);
  const crm = await keeping(system, options, entry);
  for (const id of ids) {
    await crm.hire(id, fields[id]);
    await crm.idle();
  }
  advance(PAST_LAG);
  system.calls.length = 0;
  return { system, crm, advance };
}

/** Waits until each open delivery has had a turn, and returns those that are left. */
export const tried = ({ list }) =>
  eventually(async () => {
    const open = await list('/deliveries');
    const untried = open.find(({ lastError, nextAttemptAt }) => nextAttemptAt && !lastError);
    if (untried) throw new Error(`Not tried: ${JSON.stringify(untried)}`);
    return open;
  });

export const CONFLICT = { status: 'failed', lastError: expect.stringMatching(/^Conflict/) };

export const findingsOf = ({ findings }) =>
  findings.map(({ kind, username }) => `${kind} ${username}`);
