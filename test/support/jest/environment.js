import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

/** The globals in most use, but for `Date` and the timers, which fake timers replace. */
const CONSTANTS =
  `Array ArrayBuffer BigInt Boolean Error Function JSON Map Math Number Object Promise
  Reflect RegExp Set String Symbol TypeError WeakMap WeakSet`.split(/\s+/);

/**
 * In Jest's sandbox, each mention of a global is a call into Node's C++, which V8 cannot optimize.
 * A constant of the same name is found first. That saves about a tenth of the processor's time.
 */
export default class extends TestEnvironment {
  constructor(...parameters) {
    super(...parameters);
    runInContext(`const { ${CONSTANTS.join()} } = globalThis;`, this.getVmContext());
  }
}
