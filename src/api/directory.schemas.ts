import type { Organization, User } from '../directory/records.js';
import { described, FLAG, listOf, nullable, objectOf, OPEN_OBJECT, TEXT, TIME } from './schema.js';

const RECORD = {
  id: TEXT,
  disabled: FLAG,
  attributes: described(OPEN_OBJECT, 'The extension attributes'),
  createdAt: TIME,
  updatedAt: TIME,
};

export const USER = objectOf<User>(
  {
    ...RECORD,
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

export const ORGANIZATION = objectOf<Organization>(
  { ...RECORD, code: nullable(TEXT), name: TEXT, parentId: nullable(TEXT) },
  'Organization',
);
