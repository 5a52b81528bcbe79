import type { Refusal } from '../../../records/refusals/refusal.store.js';
import {
  described,
  FLAG,
  INTEGER,
  MESSAGE,
  nullable,
  objectOf,
  TEXT,
  TIME,
} from '../openapi/schema.js';

export const REFUSAL = objectOf<Refusal>(
  {
    id: INTEGER,
    at: TIME,
    type: nullable(TEXT, 'Null if the envelope was not read'),
    subjectId: nullable(TEXT),
    username: nullable(TEXT, 'Where the message was opened'),
    organizationCode: nullable(TEXT),
    disables: described(FLAG, 'Whether the message had disabled: true'),
    resolvedAt: nullable(TIME, 'When a later event resolved it, or it was dismissed'),
    dismissedAt: nullable(TIME),
    code: { ...TEXT, example: '401' },
    cause: described(TEXT, 'The message that the caller got'),
    hint: nullable(TEXT, 'The likely fix'),
    codedHint: nullable(MESSAGE),
  },
  'Refusal',
);

export const DISMISSAL = objectOf({ id: INTEGER, dismissedAt: TIME });
