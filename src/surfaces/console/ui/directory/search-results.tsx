import type { VNode } from 'preact';
import type { Organization, User } from '../../../../records/directory/records.js';
import type { Refusal } from '../../../../records/refusals/stored-refusals.js';
import { Empty } from '../components/empty.js';
import { rich, t } from '../language/language.js';
import { RefusalEntry } from '../overview/refusal-entry.js';
import { linkTo } from '../route.js';
import { useList } from '../use-list.js';
import { Department } from './department-path.js';
import { Group } from './group.js';
import { RecordLink } from './record-link.js';

export function SearchResults({ q }: { q: string }): VNode {
  const organizations = useList<Organization>('organizations', { q, limit: 10 }, 'relaxed');
  const users = useList<User>('users', { q }, 'relaxed');
  const deleted = useList<User>('deleted-users', { q, limit: 10 }, 'relaxed');
  const refusals = useList<Refusal>('refusals', { q, resolved: false, limit: 10 }, 'relaxed');

  if ([organizations, users, deleted, refusals].every(({ isEmpty }) => isEmpty)) {
    return (
      <Empty title={t('Nothing matches')}>
        {rich('If someone is missing, look for a {deletion} or a {refusal}.', {
          deletion: <a href={linkTo('events', { type: 'DELETE_USER' })}>{t('deletion')}</a>,
          refusal: <a href={linkTo('overview')}>{t('refused callback')}</a>,
        })}
      </Empty>
    );
  }
  return (
    <>
      <Group title={t('Organizations')} list={organizations}>
        {(organization) => (
          <RecordLink kind="organization" record={organization}>
            <Place id={organization.parentId} />
          </RecordLink>
        )}
      </Group>
      <Group title={t('Users')} list={users}>
        {linkOf}
      </Group>
      <Group title={t('Deleted users')} list={deleted}>
        {linkOf}
      </Group>
      <Group title={t('Refused callbacks')} list={refusals}>
        {(refusal) => <RefusalEntry refusal={refusal} />}
      </Group>
    </>
  );
}

function linkOf(user: User): VNode {
  return (
    <RecordLink kind="user" record={user}>
      <Place id={user.organizationId} />
    </RecordLink>
  );
}

/** Many people share a name, and so do many teams. */
function Place({ id }: { id: string | null }): VNode | null {
  return id === null ? null : (
    <span class="department muted small">
      <Department id={id} />
    </span>
  );
}
