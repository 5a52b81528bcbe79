import type { Organization } from '../../../records/directory/records.js';
import { nullable, objectOf, TEXT } from '../openapi/schema.js';
import { RECORD_FIELDS } from '../record.schema.js';

export const ORGANIZATION = objectOf<Organization>(
  { ...RECORD_FIELDS, code: nullable(TEXT), name: TEXT, parentId: nullable(TEXT) },
  'Organization',
);
