import type { VNode } from 'preact';
import type { MassRemoval, RemovedPerson } from '../../../../access/leavers/mass-removal.reader.js';
import { Badge } from '../components/badge.js';
import { Card } from '../components/card.js';
import { Empty } from '../components/empty.js';
import { Notice } from '../components/notice.js';
import { Paged } from '../components/paged.js';
import { Department } from '../directory/department-path.js';
import { formatTime } from '../format.js';
import { t } from '../language/language.js';
import type { List } from '../use-list.js';
import { LeaverEntry } from './leaver-entry.js';

const MAX_GROUPS = 20;

export function HeldRemoval({
  removal,
  people,
}: {
  removal: MassRemoval;
  people: List<RemovedPerson>;
}): VNode {
  const { startedAt, releasesAt, held, closing, passed, organizations } = removal;
  const names = new Map(organizations.map(({ id, name }) => [id, name ?? id]));
  const placeOf = (id: string | null): VNode | null =>
    id === null ? null : <Department id={id} otherwise={names.get(id)} />;
  const shown = organizations.slice(0, MAX_GROUPS);
  const isCut = shown.length < organizations.length;
  return (
    <>
      <Notice tone="warn" title={t('Held since {time}.', { time: formatTime(startedAt) })}>
        {t(
          '{held} are held, and another {passed} got through before the hold began. Of them all, {back} came back. A release would take access from {closing}. If this is a mistake, undo it in OneAccess first, and then release.',
          { held, back: backIn(removal), closing, passed },
        )}{' '}
        {releasesAt && t('It is released by itself at {time}.', { time: formatTime(releasesAt) })}
      </Notice>
      <Card
        title={t('By organization')}
        note={
          isCut &&
          t('The largest {count} of {total}', { count: shown.length, total: organizations.length })
        }
      >
        <ul class="ruled">
          {shown.map(({ id, held, returned }) => (
            <li key={id} class="entry">
              <div class="line">
                <strong>{placeOf(id) ?? t('In no known organization')}</strong>
                <span class="muted">
                  {t('{held} held, of whom {returned} came back', { held, returned })}
                </span>
              </div>
            </li>
          ))}
        </ul>
      </Card>
      <Card title={t('People')} note={t('In the order in which they left')}>
        <Paged list={people} empty={<Empty title={t('Nothing matches')} />}>
          {(person) => (
            <LeaverEntry leaver={person} note={placeOf(person.organizationId)}>
              <div class="line">
                <Badge tone={person.held ? 'warn' : 'bad'}>
                  {t(person.held ? 'Held' : 'Got through before the hold')}
                </Badge>
                {person.returned && <Badge tone="info">{t('Came back')}</Badge>}
                {person.held && !person.returned && !person.closing && (
                  <Badge tone="plain">{t('Skipped')}</Badge>
                )}
                {person.usernameTaken && (
                  <Badge tone="info">{t('An active user has this username')}</Badge>
                )}
                {person.reusedId && (
                  <Badge tone="plain">{t('Created again, with the old id')}</Badge>
                )}
              </div>
            </LeaverEntry>
          )}
        </Paged>
      </Card>
    </>
  );
}

/** As many as the list marks as back. */
export function backIn({ returned, passedAndReturned }: MassRemoval): number {
  return returned + passedAndReturned;
}
