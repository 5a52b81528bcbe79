import { HintedError } from '../../../protocol/hinted.error.js';
import type { DirectoryRecord, DisabledAs } from '../records.js';

/** An event asks for a username or code that another live record has. */
export class KeyTakenError extends HintedError {
  constructor(
    { key, noun }: { key: string; noun: string },
    readonly holder: DirectoryRecord,
  ) {
    super('400', `${key} belongs to another ${noun}, whose id is ${holder.id}`, {
      code: 'keyTaken',
      id: holder.id,
    });
  }
}

/** The holder has no right to the key any more, so the event can be tried again once it gives that up. */
export class KeyHeldByLeaverError extends KeyTakenError {
  constructor(
    kind: { key: string; noun: string },
    holder: DirectoryRecord,
    readonly disabledAs: DisabledAs,
  ) {
    super(kind, holder);
  }
}
