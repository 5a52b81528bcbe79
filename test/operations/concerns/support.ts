import { jest } from '@jest/globals';
import { ConcernWatch } from '../../../src/operations/concerns/concern.watch.js';
import type { OneAccessOptions } from '../../../src/index.js';
import { afterTest } from '../../support/cleanup.js';
import { startReceiver } from '../../support/receiver.js';

/** A receiver that looks at its concerns when the test says so, and not every few seconds. */
export async function startWatched(options: OneAccessOptions = {}) {
  const start = jest.spyOn(ConcernWatch.prototype, 'onApplicationBootstrap').mockReturnValue();
  try {
    const receiver = await startReceiver(options);
    const watch = start.mock.contexts[0] as ConcernWatch;
    return { ...receiver, look: () => watch.look() };
  } finally {
    start.mockRestore();
  }
}

export type Watched = Awaited<ReturnType<typeof startWatched>>;

/** Returns what moves `Date.now()` forward, until the test ends. */
export function movableClock() {
  const now = Date.now;
  let ahead = 0;
  const spy = jest.spyOn(Date, 'now').mockImplementation(() => now() + ahead);
  afterTest(() => spy.mockRestore());
  return (milliseconds: number) => (ahead += milliseconds);
}

export const failingHandler = (name: string) => ({
  name,
  on: 'USER_DEACTIVATED' as const,
  handle: () => Promise.reject(new Error('The CRM is down')),
});

export const quietHandler = (name: string) => ({ name, on: '*' as const, handle() {} });
