import type { VNode } from 'preact';
import type { Organization, User } from '../../../../records/directory/records.js';
import type { OneAccessEvent } from '../../../../records/journal/event.js';
import { Empty } from '../components/empty.js';
import { rich, t } from '../language/language.js';
import { linkTo } from '../route.js';
import { useList } from '../use-list.js';
import { useResource } from '../use-resource.js';
import { Group } from './group.js';
import { RecordLink } from './record-link.js';
import { pathOf } from './records.js';

export function SearchResults({ q }: { q: string }): VNode {
  const organizations = useList<Organization>('organizations', { q, limit: 10 }, 'relaxed');
  const users = useList<User>('users', { q }, 'relaxed');
  const deletions = useList<OneAccessEvent<'DELETE_USER'>>(
    'events',
    { deletedUser: q, order: 'desc', limit: 10 },
    'relaxed',
  );
  if (organizations.isEmpty && users.isEmpty && deletions.isEmpty) {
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
        {(organization) => <RecordLink kind="organization" record={organization} />}
      </Group>
      <Group title={t('Users')} list={users}>
        {linkOf}
      </Group>
      <Group title={t('Deleted users')} list={deletions}>
        {({ previous }) => previous && linkOf(previous)}
      </Group>
    </>
  );
}

/** With the department, since many people share a name. */
function linkOf(user: User): VNode {
  return (
    <RecordLink kind="user" record={user}>
      {user.organizationId && <Department id={user.organizationId} />}
    </RecordLink>
  );
}

function Department({ id }: { id: string }): VNode {
  const { data } = useResource<Organization>(pathOf('organization', id), 'once');
  return <bdi class="department clipped muted small">{data?.name}</bdi>;
}
