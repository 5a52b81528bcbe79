import type { ComponentChildren, VNode } from 'preact';
import type { Tone } from './badge.js';
import { Icon } from './icon.js';

interface Props {
  tone: Tone;
  title?: string;
  /** A button, beside the text. */
  action?: ComponentChildren;
  children: ComponentChildren;
}

export function Notice({ tone, title, action, children }: Props): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon name={tone === 'good' ? 'check' : 'alert'} />
      <p>
        {title && <strong>{title} </strong>}
        {children}
      </p>
      {action}
    </div>
  );
}
