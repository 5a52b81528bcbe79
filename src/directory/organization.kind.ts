import { mergeRequired, mergeValue } from './merge.js';
import { OrganizationEntity } from './organization.entity.js';
import type { RecordKind } from './record-kind.interface.js';
import type { Organization } from './records.js';

export const ORGANIZATIONS: RecordKind<Organization> = {
  noun: 'organization',
  entity: OrganizationEntity,
  key: 'code',
  required: 'name',
  searchable: ['code', 'name'],
  blank: { code: null, name: '', parentId: null },
  merge: (stored, sent, empty) => ({
    code: mergeRequired(stored.code, sent.code),
    name: mergeRequired(stored.name, sent.name),
    parentId: mergeValue(stored.parentId, sent.parentId, empty),
  }),
  parentOf: (organization) => organization.parentId,
};
