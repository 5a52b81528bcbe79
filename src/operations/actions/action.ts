import type { Type } from '@nestjs/common';
import type { TrailAction } from '../../records/trail/trail-entry.interface.js';
import type { Actor, Ending, EntryDraft } from '../../records/trail/trail.writer.js';
import type { Role } from '../operators/operator.entity.js';
import type { ActionServices } from './action-services.js';

/** Who asks for an action, and by which way. */
export interface Asker extends Actor {
  role: Role;
}

/** What one entry of the trail is about. */
export type Subject = Pick<EntryDraft, 'handler' | 'userId' | 'details'>;

/**
 * Something that a person can do, by a route or by a command. `Actions` performs it.
 *
 * @typeParam Attachment What a command hands over besides the input, such as a file's rows.
 */
export interface Action<Input extends object, Result, Attachment = undefined> {
  name: TrailAction;
  input: Type<Input>;
  /** Each gets an entry. They name only what exists, since a slip could be a person's name or a token. */
  subjects?(input: Input, services: ActionServices): Promise<Subject[]> | Subject[];
  /** The refusals that someone must hear who does not wait for the work. */
  check?(input: Input, services: ActionServices): Promise<unknown>;
  run(input: Input, services: ActionServices, attachment: Attachment): Promise<Result>;
  /** What the trail keeps of the result. By default it is `done`. */
  ending?(result: Result): Partial<Ending>;
  /** Work that is too slow to repeat for each of several inputs. */
  afterwards?(services: ActionServices): Promise<void>;
}

/** Returns the action as it is, with its types inferred. */
export function defineAction<Input extends object, Result, Attachment = undefined>(
  action: Action<Input, Result, Attachment>,
): Action<Input, Result, Attachment> {
  return action;
}
