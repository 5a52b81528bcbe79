import type { VNode } from 'preact';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Paged } from '../components/paged.js';
import { t } from '../language/language.js';
import { linkTo } from '../route.js';
import { useList } from '../use-list.js';
import type { ShownEntry } from './details.js';
import { Entry } from './entry.js';

/** When someone got each account, why they lost it, and what operators did about them. */
export function UserTrail({ userId }: { userId: string }): VNode {
  const entries = useList<ShownEntry>('trail', { userId, limit: 10 }, 'relaxed');
  return (
    <Card
      title={t('Trail')}
      note={<a href={linkTo('trail', { user: userId })}>{t('Filter or download')}</a>}
    >
      <Paged list={entries} empty={<Empty title={t('The trail has nothing about them')} />}>
        {(entry) => <Entry entry={entry} />}
      </Paged>
    </Card>
  );
}
