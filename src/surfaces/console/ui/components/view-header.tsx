import type { ComponentChildren, VNode } from 'preact';

interface Props {
  title: string;
  summary: string;
  /** The view's controls. */
  children?: ComponentChildren;
}

export function ViewHeader({ title, summary, children }: Props): VNode {
  return (
    <header class="view-header">
      <div>
        <h1>{title}</h1>
        <p class="muted">{summary}</p>
      </div>
      {children && <div class="controls">{children}</div>}
    </header>
  );
}
