import type {
  MassRemoval,
  RemovedGroup,
  RemovedPerson,
} from '../../../access/leavers/mass-removal.reader.js';
import { LEAVER_FIELDS } from '../leavers/leaver.schema.js';
import {
  described,
  FLAG,
  INTEGER,
  listOf,
  nullable,
  objectOf,
  pageOf,
  TEXT,
  TIME,
} from '../openapi/schema.js';

const RETURNED = described(INTEGER, 'How many of those held are active again');

const FIELDS = {
  startedAt: described(TIME, 'When the first leaver was held'),
  releasesAt: nullable(TIME, 'From when it is released by itself; null if it waits for a person'),
  passed: described(INTEGER, 'The people who got through before that'),
  held: INTEGER,
  returned: RETURNED,
  closing: described(INTEGER, 'The people whom a release closes'),
  organizations: listOf(
    objectOf<RemovedGroup>({
      id: nullable(TEXT),
      name: nullable(TEXT),
      held: INTEGER,
      returned: RETURNED,
    }),
  ),
};

const PERSON = objectOf<RemovedPerson>(
  {
    ...LEAVER_FIELDS,
    organizationId: nullable(TEXT),
    held: described(FLAG, 'False if they got through before the brake'),
    returned: described(FLAG, 'Whether they are active again'),
    closing: described(FLAG, 'Whether a release closes them'),
    usernameTaken: described(FLAG, 'Whether another user, who is active, has their username'),
    reusedId: described(FLAG, 'Whether a create of the same username got their id'),
  },
  'RemovedPerson',
);

export const MASS_REMOVAL = objectOf<MassRemoval>(FIELDS, 'MassRemoval');

export const MASS_REMOVAL_WITH_PEOPLE = objectOf({ ...FIELDS, people: pageOf(PERSON) });
