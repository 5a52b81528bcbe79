import type {
  AfterCommitContext,
  BeforeCommitContext,
  DirectoryReader,
} from '../access/handlers/handler.interface.js';
import { OneAccessError } from '../protocol/oneaccess.error.js';

type Context = AfterCommitContext & BeforeCommitContext;

type Overrides = Partial<Omit<Context, 'directory'> & { directory: Partial<DirectoryReader> }>;

const LEVELS = ['log', 'error', 'warn', 'debug', 'verbose', 'fatal'];

/**
 * A context for either phase: a first attempt, a silent logger, and a `reject` that throws.
 *
 * @example handlerContext({ directory: { ancestors: async () => [] } })
 */
export function handlerContext({ directory, ...overrides }: Overrides = {}): Context {
  const logger: object = Object.fromEntries(LEVELS.map((level) => [level, () => undefined]));
  return {
    attempt: 1,
    signal: new AbortController().signal,
    logger: logger as Context['logger'],
    manager: absent('manager') as Context['manager'],
    directory: (directory ?? absent('directory')) as DirectoryReader,
    reject(code, message) {
      throw new OneAccessError(code, message);
    },
    ...overrides,
  };
}

/** An object whose every method throws. */
function absent(name: string): object {
  const refuse = (): never => {
    throw new Error(`There is no database here. Pass your own: handlerContext({ ${name} })`);
  };
  return new Proxy({}, { get: () => refuse });
}
