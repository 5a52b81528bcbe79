import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { linkWith, useRoute } from '../route.js';

interface Props {
  /** The route parameter that holds the value. */
  name: string;
  type: 'search' | 'date';
  label: string;
}

/** A field that filters the view, and keeps its value in the address. */
export function AddressField({ name, type, label }: Props): VNode {
  const value = useRoute().parameters.get(name) ?? '';
  const input = useRef<HTMLInputElement>(null);
  // Not as `value`, which would undo the typing whenever a list is read again.
  useEffect(() => {
    if (input.current && input.current.value !== value) input.current.value = value;
  }, [value]);
  const onChange = (): void => {
    // A date changes with each digit of its year, and is too early until the last one.
    if (input.current?.validity.valid) location.assign(linkWith(name, input.current.value.trim()));
  };
  return type === 'search' ? (
    <input ref={input} type="search" aria-label={label} placeholder={label} onChange={onChange} />
  ) : (
    <label>
      <span class="muted">{label}</span>
      <input ref={input} type="date" min="2000-01-01" max="9998-12-31" onChange={onChange} />
    </label>
  );
}
