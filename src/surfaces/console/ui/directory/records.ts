import type { JsonValue } from '../../../../platform/common/json.js';
import type { DirectoryRecord, Organization, User } from '../../../../records/directory/records.js';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { linkTo } from '../route.js';

export const KINDS = ['user', 'organization'] as const;

export type Kind = (typeof KINDS)[number];

export interface Field {
  label: string;
  value: JsonValue;
  /** Whether the value is an organization's id, or a list of them. */
  isReference?: boolean;
}

const LABELS = {
  username: 'Username',
  name: 'Name',
  code: 'Code',
  firstName: 'First name',
  middleName: 'Middle name',
  lastName: 'Last name',
  email: 'Email',
  mobile: 'Mobile',
  organizationIds: 'Organizations',
  parentId: 'Parent',
} satisfies Partial<Record<keyof User | keyof Organization, Message>>;

type AnyRecord = DirectoryRecord & Partial<User & Pick<Organization, 'code' | 'parentId'>>;

export function labelOf(field: string): string {
  const labels: Partial<Record<string, Message>> = {
    ...LABELS,
    disabled: 'Status',
    organizationId: 'Organization',
  };
  const label = labels[field];
  return label ? t(label) : field;
}

export function pathOf(kind: Kind, id: string): string {
  return `${kind}s/${encodeURIComponent(id)}`;
}

export function linkToRecord(kind: Kind, id: string): string {
  return linkTo('directory', { [kind]: id });
}

/** The fields that OneAccess has set, in the order to show them, by a name that is unique. */
export function fieldsOf(record: AnyRecord | null): Map<string, Field> {
  const fields = new Map<string, Field>();
  if (!record) return fields;
  for (const name of Object.keys(LABELS) as (keyof typeof LABELS)[]) {
    const value = record[name];
    const isReference = name === 'organizationIds' || name === 'parentId';
    if (value?.length) fields.set(name, { label: t(LABELS[name]), value, isReference });
  }
  fields.set('disabled', {
    label: t('Status'),
    value: t(record.disabled ? 'Disabled' : 'Enabled'),
  });
  for (const [name, value] of Object.entries(record.attributes)) {
    fields.set(`attributes.${name}`, { label: name, value });
  }
  return fields;
}
