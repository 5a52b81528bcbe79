import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JournalEvent } from '../../../journal/event.js';
import { Empty } from '../components/empty.js';
import { Filter } from '../components/filter.js';
import { Paged } from '../components/paged.js';
import { ViewHeader } from '../components/view-header.js';
import { useList } from '../use-list.js';
import { EventEntry } from './event-entry.js';
import { TYPE_LABELS } from './event-title.js';

export function EventsView({ parameters }: { parameters: URLSearchParams }): VNode {
  const type = parameters.get('type') ?? undefined;
  const [isPaused, setPaused] = useState(false);
  const events = useList<JournalEvent>(
    'events',
    { order: 'desc', type },
    isPaused ? 'once' : 'live',
  );
  const summary = `Newest first. ${isPaused ? 'Updates are paused.' : 'The list updates by itself.'}`;
  const empty = (
    <Empty title={type ? 'No events of this type' : 'No events yet'}>
      Each accepted change appears here. Refused callbacks are on the overview.
    </Empty>
  );
  return (
    <>
      <ViewHeader title="Events" summary={summary}>
        <Filter view="events" name="type" value={type} all="All types" labels={TYPE_LABELS} />
        <button onClick={() => setPaused(!isPaused)}>{isPaused ? 'Resume' : 'Pause'}</button>
      </ViewHeader>
      <div class="card">
        <Paged list={events} empty={empty}>
          {(event) => <EventEntry event={event} />}
        </Paged>
      </div>
    </>
  );
}
