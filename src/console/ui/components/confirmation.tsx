import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { t } from '../language/language.js';

interface Props {
  title: string;
  /** The label of the button that goes ahead. */
  action: string;
  tone?: 'danger' | 'primary';
  onClose: (isConfirmed: boolean) => void;
  children: ComponentChildren;
}

export function Confirmation({ title, action, tone = 'danger', onClose, children }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      class="card"
      aria-label={title}
      onClose={({ currentTarget }) => onClose(currentTarget.returnValue === 'yes')}
    >
      <h2>{title}</h2>
      {children}
      <div class="controls">
        <button autofocus onClick={() => dialog.current?.close()}>
          {t('Cancel')}
        </button>
        <button class={tone} onClick={() => dialog.current?.close('yes')}>
          {action}
        </button>
      </div>
    </dialog>
  );
}
