import { inspect } from 'node:util';

/** A fault that the operator can mend. Its message says how, so it is shown without a stack. */
export class SetupError extends Error {
  override readonly name = 'SetupError';

  static listing(heading: string, faults: readonly string[]): SetupError {
    return new SetupError([heading, ...faults.map((fault) => `  - ${fault}`)].join('\n'));
  }
}

/** An operator named something that is not there. */
export class NotFoundError extends SetupError {}

/** An operator asked for something that the present state does not allow. */
export class StateError extends SetupError {}

/** The message of anything thrown, with that of its cause: `fetch failed` alone helps nobody. */
export function messageOf(error: unknown, causes = 3): string {
  const { message, cause } = Object(error) as Partial<Error>;
  const own = typeof message === 'string' ? message || (codeOf(error) ?? '') : inspect(error);
  return cause === undefined || causes === 0 ? own : `${own}: ${messageOf(cause, causes - 1)}`;
}

export function codeOf(error: unknown): string | undefined {
  const { code } = Object(error) as { code?: unknown };
  return typeof code === 'string' ? code : undefined;
}

export function stackOf(error: unknown): string | undefined {
  return (Object(error) as Partial<Error>).stack;
}
