import { mergeRequired, mergeValue } from '../merge.js';
import type { RecordShape } from '../record-kind.interface.js';
import type { Organization } from '../records.js';

export const ORGANIZATION_SHAPE: RecordShape<Organization> = {
  noun: 'organization',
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
