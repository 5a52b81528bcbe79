import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Waits for a slow reader at the other end of a pipe, whose output `process.exit` would cut short. */
export async function flushOutput(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  }
}

/**
 * Keeps Node from hanging as it exits (nodejs/node#54918). It then waits for V8's compiler threads,
 * and one of those that finds the heap full waits in turn for a collection, which only the exiting
 * thread could run. A collection just before leaves them the room to finish.
 */
export function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  (runInNewContext('gc') as () => void)();
}
