import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { t } from '../language/language.js';
import { Notice } from './notice.js';

/** What the fields of a dialog hold, by name. */
export type Typed = Partial<Record<string, string>>;

interface Props {
  title: string;
  /** The label of the button that goes ahead. */
  action: string;
  tone?: 'danger' | 'primary';
  /** Why the last try did not succeed. The dialog stays, with what was typed. */
  error?: string;
  isBusy: boolean;
  onConfirm: (typed: Typed) => void;
  onCancel: () => void;
  children: ComponentChildren;
}

export function Confirmation(props: Props): VNode {
  const { title, action, tone = 'danger', error, isBusy, onConfirm, onCancel, children } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} class="card" aria-label={title} onClose={onCancel}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          onConfirm(Object.fromEntries(new FormData(event.currentTarget)) as Typed);
        }}
      >
        <h2>{title}</h2>
        {children}
        {error && <Notice tone="bad">{error}</Notice>}
        <div class="controls">
          <button type="button" autofocus onClick={() => dialog.current?.close()}>
            {t('Cancel')}
          </button>
          <button class={tone} aria-disabled={isBusy}>
            {action}
          </button>
        </div>
      </form>
    </dialog>
  );
}
