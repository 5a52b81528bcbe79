import { inspect } from 'node:util';
import { inWords, type Message } from './messages/message.js';
import { excerpt } from './text.js';

/** A fault that the operator can mend. Its message says how, so it is shown without a stack. */
export class SetupError extends Error {
  override readonly name = 'SetupError';

  static listing(heading: string, faults: readonly string[]): SetupError {
    return new SetupError([heading, ...faults.map((fault) => `  - ${fault}`)].join('\n'));
  }
}

/** What was typed or sent is not valid. Each fault begins with the name of its parameter. */
export class InputError extends SetupError {
  constructor(readonly faults: string[]) {
    super(faults.join('\n'));
  }
}

/** One that the console may show, and so must be able to translate. */
export class CodedError extends SetupError {
  constructor(readonly coded: Message) {
    super(inWords(coded));
  }
}

/** An operator named something that is not there. */
export class NotFoundError extends CodedError {}

/** An operator asked for something that the present state does not allow. */
export class StateError extends CodedError {}

/** The message of anything thrown, with that of its cause: `fetch failed` alone helps nobody. */
export function messageOf(error: unknown, causes = 3): string {
  const { message, cause } = Object(error) as Partial<Error>;
  const own = typeof message === 'string' ? message || (codeOf(error) ?? '') : inspect(error);
  return cause === undefined || causes === 0 ? own : `${own}: ${messageOf(cause, causes - 1)}`;
}

export function codedMessageOf(error: unknown): Message {
  return error instanceof CodedError
    ? error.coded
    : { code: 'unexpected', cause: excerpt(messageOf(error), 1000) };
}

export function codeOf(error: unknown): string | undefined {
  const { code } = Object(error) as { code?: unknown };
  return typeof code === 'string' ? code : undefined;
}

export function stackOf(error: unknown): string | undefined {
  return (Object(error) as Partial<Error>).stack;
}
