import { AsyncLocalStorage } from 'node:async_hooks';
import { setFlagsFromString } from 'node:v8';
import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

/** The globals in most use, but for `Date` and the timers, which fake timers replace. */
const CONSTANTS =
  `Array ArrayBuffer BigInt Boolean Error Function JSON Map Math Number Object Promise
  Reflect RegExp Set String Symbol TypeError WeakMap WeakSet`.split(/\s+/);

// Node 20 would optimize much code that is thrown away with its test file, for a tenth of the time.
if (process.version.startsWith('v20.')) setFlagsFromString('--interrupt-budget=2000000');

// Each file loads our modules anew, and with them a storage. Node 20 would go on copying the storages
// of all earlier files into each new promise, so that a worker became slower with every file.
const storages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...parameters) {
  storages.add(this);
  return run.apply(this, parameters);
};

/**
 * In Jest's sandbox, each mention of a global is a call into Node's C++, which V8 cannot optimize.
 * A constant of the same name is found first. That saves about a tenth of the processor's time.
 */
export default class extends TestEnvironment {
  constructor(...parameters) {
    super(...parameters);
    runInContext(`const { ${CONSTANTS.join()} } = globalThis;`, this.getVmContext());
  }

  teardown() {
    for (const storage of storages) storage.disable();
    storages.clear();
    return super.teardown();
  }
}
