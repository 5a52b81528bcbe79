import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JournalEvent } from '../../../../records/journal/event.js';
import { Empty } from '../components/empty.js';
import { Filter } from '../components/filter.js';
import { Paged } from '../components/paged.js';
import { ViewHeader } from '../components/view-header.js';
import { t } from '../language/language.js';
import { useList } from '../use-list.js';
import { EventEntry } from './event-entry.js';
import { TYPE_LABELS } from './event-title.js';

export function EventsView({ parameters }: { parameters: URLSearchParams }): VNode {
  const type = parameters.get('type') ?? undefined;
  const [isFrozen, setFrozen] = useState(false);
  const events = useList<JournalEvent>(
    'events',
    { order: 'desc', type },
    isFrozen ? 'once' : 'live',
  );
  const summary = isFrozen
    ? t('The list is frozen. Events still arrive, and handlers still get them.')
    : t('Newest first. The list updates by itself.');
  const empty = (
    <Empty title={type ? t('No events of this type') : t('No events yet')}>
      {t('Each accepted change appears here. Refused callbacks are on the overview.')}
    </Empty>
  );
  return (
    <>
      <ViewHeader title={t('Events')} summary={summary}>
        <Filter name="type" value={type} all={t('All types')} labels={TYPE_LABELS} />
        <button class="reads" onClick={() => setFrozen(!isFrozen)}>
          {isFrozen ? t('Unfreeze list') : t('Freeze list')}
        </button>
      </ViewHeader>
      <div class="card">
        <Paged list={events} empty={empty}>
          {(event) => <EventEntry event={event} />}
        </Paged>
      </div>
    </>
  );
}
