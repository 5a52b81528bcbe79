import type { VNode } from 'preact';
import type { User } from '../../../../records/directory/records.js';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Paged } from '../components/paged.js';
import { t } from '../language/language.js';
import { useList } from '../use-list.js';
import { RecordLink } from './record-link.js';

/** The tree has them too, but a search or a link leads to an organization without opening it. */
export function Members({ organizationId }: { organizationId: string }): VNode {
  const members = useList<User>('users', { organizationId, limit: 10 }, 'relaxed');
  return (
    <Card title={t('Members')}>
      <Paged list={members} empty={<Empty title={t('No direct members')} />}>
        {(user) => <RecordLink kind="user" record={user} />}
      </Paged>
    </Card>
  );
}
