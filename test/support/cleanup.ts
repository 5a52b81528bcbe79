import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const pending: (() => unknown)[] = [];

/** Runs when the current test ends, last registered first. */
export function afterTest(cleanUp: () => unknown) {
  pending.push(cleanUp);
}

afterEach(async () => {
  for (const cleanUp of pending.splice(0).reverse()) await cleanUp();
});

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'oneaccess-test-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
