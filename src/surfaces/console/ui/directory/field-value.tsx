import type { VNode } from 'preact';
import type { Organization } from '../../../../records/directory/records.js';
import { t } from '../language/language.js';
import { useResource } from '../use-resource.js';
import { linkToRecord, pathOf, type Field } from './records.js';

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
  const { data, error } = useResource<Organization>(pathOf('organization', id), 'slow');
  return (
    <span>
      <a href={linkToRecord('organization', id)} title={id}>
        <bdi>{data?.name ?? (error ? id : '…')}</bdi>
      </a>
      {error?.status === 404 && <span class="muted"> {t('(not in the directory)')}</span>}
    </span>
  );
}
