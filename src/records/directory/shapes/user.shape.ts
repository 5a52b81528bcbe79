import { type EmptyFields, mergeRequired, mergeValue } from '../merge.js';
import type { RecordShape } from '../record-kind.interface.js';
import type { Fields, User } from '../records.js';

export const USER_SHAPE: RecordShape<User> = {
  noun: 'user',
  key: 'username',
  required: 'username',
  searchable: ['username', 'name', 'firstName', 'middleName', 'lastName', 'email'],
  blank: {
    username: '',
    name: null,
    firstName: null,
    middleName: null,
    lastName: null,
    email: null,
    mobile: null,
    organizationId: null,
    organizationIds: [],
  },
  merge(stored, sent, empty) {
    const organizationIds = mergeOrganizations(stored, sent, empty);
    return {
      username: mergeRequired(stored.username, sent.username),
      name: mergeValue(stored.name, sent.name, empty),
      firstName: mergeValue(stored.firstName, sent.firstName, empty),
      middleName: mergeValue(stored.middleName, sent.middleName, empty),
      lastName: mergeValue(stored.lastName, sent.lastName, empty),
      email: mergeValue(stored.email, sent.email, empty),
      mobile: mergeValue(stored.mobile, sent.mobile, empty),
      organizationId: organizationIds[0] ?? null,
      organizationIds,
    };
  },
};

function mergeOrganizations(stored: User, sent: Fields<User>, empty: EmptyFields): string[] {
  const list = mergeValue(stored.organizationIds, sent.organizationIds, empty) ?? [];
  // Sent with a list, organizationId leads it. Sent alone, it takes the primary entry's place.
  const ids =
    list === stored.organizationIds
      ? [mergeValue(stored.organizationId, sent.organizationId, empty), ...list.slice(1)]
      : [sent.organizationId, ...list];
  return [...new Set(ids)].filter((id): id is string => Boolean(id));
}
