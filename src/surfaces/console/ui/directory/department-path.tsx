import type { VNode } from 'preact';
import type { Organization } from '../../../../records/directory/records.js';
import { request, unlessAbsent } from '../api.js';
import { t } from '../language/language.js';
import { type Pace, useLookup } from '../use-resource.js';
import { linkToRecord, pathOf } from './records.js';

/** The organizations from the root down to one. Empty if the directory does not have it. */
function usePath(id: string, pace: Pace): Organization[] | undefined {
  return useLookup(
    ['path', id],
    async () => {
      const path = pathOf('organization', id);
      const last = await request<Organization>(path).catch(unlessAbsent);
      if (!last) return [];
      return [...(await request<{ items: Organization[] }>(`${path}/ancestors`)).items, last];
    },
    pace,
  );
}

/** As a term of a list of fields. */
export function DepartmentPath({ id }: { id: string }): VNode | null {
  const path = usePath(id, 'relaxed');
  if (!path?.length) return null;
  return (
    <>
      <dt>{t('Path')}</dt>
      <dd class="path">
        {path.map((organization) => (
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

/**
 * An organization's name after those above it, since many teams share a name. It leaves out the root,
 * which is the company. Null if the directory does not have it.
 */
export function useDepartment(id: string): string | null | undefined {
  const names = usePath(id, 'slow')?.map(({ name }) => name);
  if (names?.length === 0) return null;
  return names?.slice(names.length > 1 ? 1 : 0).join(' / ');
}

/** @param otherwise What it was called, for one that has been deleted. */
export function Department({ id, otherwise }: { id: string; otherwise?: string | null }): VNode {
  return <bdi>{useDepartment(id) ?? otherwise}</bdi>;
}
