import type { VNode } from 'preact';
import type { Organization } from '../../../../records/directory/records.js';
import { t } from '../language/language.js';
import { useResource } from '../use-resource.js';
import { linkToRecord, pathOf } from './records.js';

/** The organizations from the root down to one, as a term of a list of fields. */
export function DepartmentPath({ id }: { id: string }): VNode | null {
  const last = useResource<Organization>(pathOf('organization', id), 'relaxed');
  const above = useResource<{ items: Organization[] }>(
    `${pathOf('organization', id)}/ancestors`,
    'relaxed',
  );
  if (!last.data || !above.data || last.error?.status === 404) return null;
  return (
    <>
      <dt>{t('Path')}</dt>
      <dd class="path">
        {[...above.data.items, last.data].map((organization) => (
          <span key={organization.id}>
            <a href={linkToRecord('organization', organization.id)}>
              <bdi>{organization.name}</bdi>
            </a>
          </span>
        ))}
      </dd>
    </>
  );
}
