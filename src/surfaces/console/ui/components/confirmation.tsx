import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { t } from '../language/language.js';

export type Typed = Partial<Record<string, string>>;

interface Props {
  title: string;
  /** The label of the button that goes ahead. */
  action: string;
  tone?: 'danger' | 'primary';
  /** @param typed What the fields among the children hold, by name. */
  onClose: (isConfirmed: boolean, typed: Typed) => void;
  children: ComponentChildren;
}

export function Confirmation({ title, action, tone = 'danger', onClose, children }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const form = useRef<HTMLFormElement>(null);
  const typed = (): Typed => Object.fromEntries(new FormData(form.current ?? undefined)) as Typed;
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      class="card"
      aria-label={title}
      onClose={({ currentTarget }) => onClose(currentTarget.returnValue === 'yes', typed())}
    >
      <form ref={form} method="dialog">
        <h2>{title}</h2>
        {children}
        <div class="controls">
          <button type="button" autofocus onClick={() => dialog.current?.close()}>
            {t('Cancel')}
          </button>
          <button class={tone} value="yes">
            {action}
          </button>
        </div>
      </form>
    </dialog>
  );
}
