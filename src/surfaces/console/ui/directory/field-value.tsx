import type { VNode } from 'preact';
import { t } from '../language/language.js';
import { useDepartment } from './department-path.js';
import { type Field, linkToRecord } from './records.js';

export function FieldValue({ field: { value, isReference } }: { field: Field }): VNode {
  if (!isReference) return <bdi>{typeof value === 'string' ? value : JSON.stringify(value)}</bdi>;
  return (
    <span class="references">
      {([value].flat() as string[]).map((id) => (
        <OrganizationLink key={id} id={id} />
      ))}
    </span>
  );
}

function OrganizationLink({ id }: { id: string }): VNode {
  const name = useDepartment(id);
  return (
    <span>
      <a href={linkToRecord('organization', id)} title={id}>
        <bdi>{name === null ? id : (name ?? '…')}</bdi>
      </a>
      {name === null && <span class="muted"> {t('(not in the directory)')}</span>}
    </span>
  );
}
