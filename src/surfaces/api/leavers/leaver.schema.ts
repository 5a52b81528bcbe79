import type { Leaver, Revocation } from '../../../access/leavers/leaver.reader.js';
import { REVOCATION_STATUSES } from '../../../access/leavers/revocation.entity.js';
import { SOURCES } from '../../../records/journal/event.js';
import { described, FLAG, listOf, nullable, objectOf, TEXT, TIME } from '../openapi/schema.js';

const REVOCATION = objectOf<Revocation>(
  {
    handler: TEXT,
    status: { ...TEXT, enum: REVOCATION_STATUSES },
    at: nullable(TIME, 'When it ended; null while it is open, or if that is unknown'),
    account: nullable(
      TEXT,
      "The account's username. This and the next two need a handler with accounts",
    ),
    verifiedAt: nullable(TIME, 'When the account was last read back as closed'),
    closedAgainAt: nullable(TIME, 'When it was last closed after a review had found it open'),
    reason: nullable(TEXT, 'What the operator gave for skipping it; null once erased'),
  },
  'Revocation',
);

export const LEAVER_FIELDS = {
  userId: TEXT,
  username: nullable(TEXT, 'Null once erased, and for an id that the receiver never had'),
  how: { ...TEXT, enum: ['deleted', 'disabled'] },
  receivedAt: TIME,
};

export const LEAVER = objectOf<Leaver>(
  {
    ...LEAVER_FIELDS,
    source: { ...TEXT, enum: SOURCES },
    sentAt: TIME,
    revocations: listOf(REVOCATION),
    person: nullable(TEXT, 'The value of their person attribute; null once erased'),
    returnedAt: nullable(TIME, 'When they were active again'),
    usernameTaken: described(FLAG, 'Whether another user, who is active, has that username now'),
  },
  'Leaver',
);
