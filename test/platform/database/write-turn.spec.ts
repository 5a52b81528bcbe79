import { join } from 'node:path';
import { jest } from '@jest/globals';
import { WriteTurn } from '../../../src/platform/database/sqlite/sqlite.turn.js';
import { afterTest, scratchFolder } from '../../support/cleanup.js';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** One process is writing, and the other has waited long enough to ask for the turn. */
function afterAsking() {
  const path = join(scratchFolder(), 'db');
  const [busy, waiting] = [new WriteTurn(path), new WriteTurn(path)];
  afterTest(() => [busy, waiting].forEach((turn) => turn.close()));
  expect([busy.take(), waiting.isFree()]).toEqual([true, false]);
  jest.advanceTimersByTime(101);
  expect(waiting.isFree()).toBe(false);
  return { busy, waiting };
}

it.each([0, 1000])('lets in a process that asked %d ms ago, and then the first again', (ms) => {
  const { busy, waiting } = afterAsking();
  jest.advanceTimersByTime(ms);
  busy.release();
  expect(busy.isFree()).toBe(false);
  jest.advanceTimersByTime(50);
  expect([busy.isFree(), waiting.isFree(), waiting.take()]).toEqual([false, true, true]);
  waiting.release();
  expect(busy.isFree()).toBe(true);
});

it('waits only once, and briefly, for a process that asked and never came', () => {
  const { busy } = afterAsking();
  busy.release();
  expect(busy.isFree()).toBe(false);
  jest.advanceTimersByTime(101);
  expect([busy.isFree(), busy.take()]).toEqual([true, true]);
  busy.release();
  expect(busy.isFree()).toBe(true);
});
