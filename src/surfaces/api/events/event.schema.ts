import {
  EVENT_TYPES,
  type JournalEvent,
  SOURCES,
  TRANSITIONS,
} from '../../../records/journal/event.js';
import {
  described,
  INTEGER,
  listOf,
  nullable,
  objectOf,
  OPEN_OBJECT,
  type Schema,
  TEXT,
  TIME,
} from '../openapi/schema.js';
import { ORGANIZATION } from '../organizations/organization.schema.js';
import { USER } from '../users/user.schema.js';

const RECORD = { oneOf: [USER, ORGANIZATION] };

/**
 * No record is both, so this is null. With a plain null, openapi-fetch would drop the property from
 * this variant, whose type is any string, and so no event's `previous` could be read.
 */
const NO_RECORD = nullable({ allOf: [USER, ORGANIZATION] }, 'Always null');

const ANY_EVENT = objectOf<JournalEvent>(
  {
    id: { ...TEXT, format: 'uuid' },
    sequence: INTEGER,
    type: { ...TEXT, example: 'UPDATE_USER' },
    subjectId: nullable(TEXT, 'The id of the user or organization'),
    sentAt: TIME,
    receivedAt: TIME,
    payload: described(OPEN_OBJECT, 'The message, less its secret fields'),
    record: nullable(RECORD, 'After the event; null after a delete'),
    previous: nullable(RECORD, 'Before the event; null for a new record'),
    changed: described(listOf(TEXT), 'Field names'),
    changedAttributes: described(listOf(TEXT), 'Names of extension attributes'),
    transitions: listOf({ ...TEXT, enum: TRANSITIONS }),
    source: { ...TEXT, enum: SOURCES },
  },
  'Event',
);

/** The type decides the kind of record. A type that a handler took on has none. */
export const EVENT = {
  ...ANY_EVENT,
  oneOf: [
    variant({ enum: EVENT_TYPES.filter((type) => type.endsWith('_USER')) }, nullable(USER)),
    variant(
      { enum: EVENT_TYPES.filter((type) => type.endsWith('_ORGANIZATION')) },
      nullable(ORGANIZATION),
    ),
    variant({ not: { enum: EVENT_TYPES } }, NO_RECORD),
  ],
};

export const POSITION = objectOf(
  { sequence: described(INTEGER, '0 before the first event') },
  'Position',
);

function variant(types: Schema, record: Schema): Schema {
  return objectOf({ type: { ...TEXT, ...types }, record, previous: record });
}
