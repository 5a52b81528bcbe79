import type { JsonObject } from '../../../platform/common/json.js';
import type { OneAccessError } from '../../../protocol/oneaccess.error.js';
import type { RecordKind } from '../record-kind.interface.js';
import type { DirectoryRecord, DisabledAs, Fields, Row } from '../records.js';

/** What an event asks of the directory. */
export interface Command<R extends DirectoryRecord = DirectoryRecord> {
  kind: RecordKind<R>;
  action: 'create' | 'update' | 'delete';
  fields: Fields<R>;
  attributes: JsonObject;
  /** What is wrong with its message. Such a command can only disable. */
  fault?: OneAccessError;
  /** Marks a record from a file, with the times that it had there. No callback counts as older. */
  imported?: Partial<Pick<DirectoryRecord, 'createdAt' | 'updatedAt'>>;
  /** Marks our own disabling of a record, which takes no place in the order of the callbacks. */
  disabledAs?: DisabledAs;
}

/** What a command would do. Nothing has happened until it is applied. */
export interface Change<R extends DirectoryRecord = DirectoryRecord> {
  row: Row<R>;
  previous: R | null;
  record: R | null;
  changed: string[];
  /** Why the rest of a command that disables was not applied. */
  refusal?: OneAccessError;
}

export interface EventTimes {
  sentAt: string;
  receivedAt: string;
}
