import { SOURCES, TRANSITIONS, type JournalEvent } from '../journal/event.js';
import { ORGANIZATION, USER } from './directory.schemas.js';
import {
  described,
  INTEGER,
  listOf,
  nullable,
  objectOf,
  OPEN_OBJECT,
  TEXT,
  TIME,
} from './schema.js';

const RECORD = { oneOf: [USER, ORGANIZATION] };

export const EVENT = objectOf<JournalEvent>(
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

export const POSITION = objectOf(
  { sequence: described(INTEGER, '0 before the first event') },
  'Position',
);
