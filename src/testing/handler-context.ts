import type { AfterCommitContext, BeforeCommitContext } from '../handlers/handler.interface.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';

type Context = AfterCommitContext & BeforeCommitContext;

const LEVELS = ['log', 'error', 'warn', 'debug', 'verbose', 'fatal'];

/** A context for either phase: a first attempt, a silent logger, and a `reject` that throws. */
export function handlerContext(overrides: Partial<Context> = {}): Context {
  const logger: object = Object.fromEntries(LEVELS.map((level) => [level, () => undefined]));
  const refuse = (): never => {
    throw new Error('There is no database here. Pass your own: handlerContext({ manager })');
  };
  return {
    attempt: 1,
    signal: new AbortController().signal,
    logger: logger as Context['logger'],
    manager: new Proxy({}, { get: () => refuse }) as Context['manager'],
    reject(code, message) {
      throw new OneAccessError(code, message);
    },
    ...overrides,
  };
}
