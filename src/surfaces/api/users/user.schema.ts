import type { DeletedUser, Erasure } from '../../../operations/retention/eraser.js';
import type { User } from '../../../records/directory/records.js';
import { described, INTEGER, listOf, nullable, objectOf, TEXT, TIME } from '../openapi/schema.js';
import { RECORD_FIELDS } from '../record.schema.js';

export const USER = objectOf<User>(
  {
    ...RECORD_FIELDS,
    username: TEXT,
    name: nullable(TEXT),
    firstName: nullable(TEXT),
    middleName: nullable(TEXT),
    lastName: nullable(TEXT),
    email: nullable(TEXT),
    mobile: nullable(TEXT),
    organizationId: nullable(TEXT, 'The first of organizationIds'),
    organizationIds: listOf(TEXT),
  },
  'User',
);

const WHO = {
  id: TEXT,
  namesakes: described(
    listOf(objectOf({ id: TEXT, deletedAt: TIME })),
    'The other deleted records that have their username',
  ),
};

export const DELETED_USER = objectOf<DeletedUser>({
  ...WHO,
  name: nullable(TEXT, 'With their username. Null if neither is kept'),
  deletedAt: TIME,
});

export const ERASURE = objectOf<Erasure>({ ...WHO, events: INTEGER, refusals: INTEGER });
