import { userInfo } from 'node:os';
import type { INestApplicationContext } from '@nestjs/common';
import type { Action, Asker } from '../../operations/actions/action.js';
import { Actions } from '../../operations/actions/actions.js';
import { InputError, SetupError } from '../../platform/common/errors.js';
import { excerpt } from '../../platform/common/text.js';
import { withReceiver } from './with-receiver.js';

/** The inputs that a command takes as options, as a fault names them. */
const OPTIONS = /^(force|since|reason|role|closing|through)\b|(?<=needs )\w+$/gm;

/** Whoever can run a command has the database, so this name is only recorded, and no role is checked. */
export function commandAsker(): Asker {
  return { actor: excerpt(process.env.SUDO_USER ?? loginName()), via: 'command', role: 'operator' };
}

export function perform<Input extends object, Result, Attachment>(
  receiver: INestApplicationContext,
  action: Action<Input, Result, Attachment>,
  input: object,
  attachment?: Attachment,
): Promise<Result> {
  return receiver.get(Actions).perform(action, commandAsker(), input, attachment).catch(withDashes);
}

/** For a command that does nothing else. */
export function act<Input extends object, Result>(
  action: Action<Input, Result>,
  input: object,
): Promise<Result> {
  return withReceiver((receiver) => perform(receiver, action, input));
}

export function performEach<Input extends object, Result>(
  receiver: INestApplicationContext,
  action: Action<Input, Result>,
  inputs: readonly object[],
  onRefusal: (input: Input, error: Error) => void,
): Promise<Result[]> {
  return receiver
    .get(Actions)
    .performEach(action, commandAsker(), inputs, onRefusal)
    .catch(withDashes);
}

function withDashes(error: unknown): never {
  if (!(error instanceof InputError)) throw error;
  throw new SetupError(`${error.message.replace(OPTIONS, '--$&')}.`);
}

function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return `uid ${String(process.getuid?.())}`;
  }
}
