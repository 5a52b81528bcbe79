import type { VNode } from 'preact';
import { Icon } from './icon.js';

interface Props {
  label: string;
  isOpen: boolean;
  onToggle: (isOpen: boolean) => void;
}

export function Disclosure({ label, isOpen, onToggle }: Props): VNode {
  return (
    <button
      class="disclosure reads"
      aria-label={label}
      aria-expanded={isOpen}
      onClick={() => onToggle(!isOpen)}
    >
      <Icon name="chevron" />
    </button>
  );
}
