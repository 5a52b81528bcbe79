import { existsSync, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

type CleanUp = () => unknown;

const [ofTest, ofFile]: [CleanUp[], CleanUp[]] = [[], []];

async function runAll(cleanUps: CleanUp[]) {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
}

afterEach(() => runAll(ofTest));
afterAll(() => runAll(ofFile));

/** Runs when the current test ends, last registered first. */
export function afterTest(cleanUp: CleanUp) {
  ofTest.push(cleanUp);
}

/** Runs when the file's last test has ended. */
export function afterFile(cleanUp: CleanUp) {
  ofFile.push(cleanUp);
}

/** Starts something before the file's first test, and keeps it until after the last. */
export function forWholeFile(start: () => Promise<unknown>) {
  beforeAll(() => start().finally(() => ofFile.push(...ofTest.splice(0))));
}

const MEMORY = '/dev/shm';

/** Half of a callback's time is its sync to disk. The system tests keep the real one. */
function scratchRoot() {
  if (!expect.getState().testPath?.endsWith('.spec.ts') || !existsSync(MEMORY)) return tmpdir();
  const { bavail, bsize } = statfsSync(MEMORY);
  return bavail * bsize > 2 ** 30 ? MEMORY : tmpdir();
}

export function scratchFolder(until = afterTest) {
  const folder = mkdtempSync(join(scratchRoot(), 'oneaccess-test-'));
  until(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
