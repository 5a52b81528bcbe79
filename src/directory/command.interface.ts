import type { JsonObject } from '../common/json.js';
import type { RecordKind } from './record-kind.interface.js';
import type { DirectoryRecord, Fields, Row } from './records.js';

/** What an event asks of the directory. */
export interface Command<R extends DirectoryRecord = DirectoryRecord> {
  kind: RecordKind<R>;
  action: 'create' | 'update' | 'delete';
  fields: Fields<R>;
  attributes: JsonObject;
}

/** What a command would do. Nothing has happened until it is applied. */
export interface Change<R extends DirectoryRecord = DirectoryRecord> {
  row: Row<R>;
  previous: R | null;
  record: R | null;
  changed: string[];
}

export interface EventTimes {
  sentAt: string;
  receivedAt: string;
}
