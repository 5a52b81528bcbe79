import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JournalEvent } from '../../../../records/journal/event.js';
import { Disclosure } from '../components/disclosure.js';
import { Time } from '../components/time.js';
import { rich, t } from '../language/language.js';
import { Changes } from './changes.js';
import { EventTitle } from './event-title.js';

export function EventEntry({ event }: { event: JournalEvent }): VNode {
  const [isOpen, setOpen] = useState(false);
  const sequence = String(event.sequence);
  // A new or deleted record changes every field, which would bury the updates around it.
  const isUpdate = event.previous !== null && event.record !== null;
  return (
    <article class="entry event">
      <Disclosure
        label={t('Details of event {sequence}', { sequence })}
        isOpen={isOpen}
        onToggle={setOpen}
      />
      <div class="line">
        <EventTitle event={event} />
        <Time at={event.receivedAt} />
      </div>
      {(isUpdate || isOpen) && <Changes event={event} />}
      {isOpen && (
        <figure class="inset">
          <figcaption class="muted small">
            {rich(
              'Event {sequence}, {type}, sent {time}. Its message, without any secret fields:',
              {
                sequence,
                type: event.type,
                time: <Time at={event.sentAt} />,
              },
            )}
          </figcaption>
          <pre>{JSON.stringify(event.payload, null, 2)}</pre>
        </figure>
      )}
    </article>
  );
}
