import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Delivery } from '../../../deliveries/delivery.reader.js';
import { EventTitle } from '../events/event-title.js';

interface Props {
  delivery: Delivery;
  onClose: (isConfirmed: boolean) => void;
}

export function SkipDialog({ delivery, onClose }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      class="card"
      aria-labelledby="skip-title"
      onClose={({ currentTarget }) => onClose(currentTarget.returnValue === 'skip')}
    >
      <h2 id="skip-title">Skip this delivery?</h2>
      <div class="line inset">
        <EventTitle event={delivery.event} />
      </div>
      <p>
        <strong>{delivery.handler}</strong> will never get this event, and goes on with the record’s
        later ones. This cannot be undone.
      </p>
      <div class="controls">
        <button autofocus onClick={() => dialog.current?.close()}>
          Cancel
        </button>
        <button class="danger" onClick={() => dialog.current?.close('skip')}>
          Skip delivery
        </button>
      </div>
    </dialog>
  );
}
