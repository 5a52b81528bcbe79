import type { VNode } from 'preact';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { linkWith } from '../route.js';

interface Props {
  /** The route parameter that holds the choice. */
  name: 'type' | 'status' | 'show';
  value: string | undefined;
  /** Names the choice that filters nothing out. */
  all: string;
  labels: Record<string, Message>;
}

export function Filter({ name, value = '', all, labels }: Props): VNode {
  return (
    <select
      aria-label={t(name === 'type' ? 'Filter by type' : 'Filter by status')}
      value={value}
      onChange={({ currentTarget }) => location.assign(linkWith(name, currentTarget.value))}
    >
      <option value="">{all}</option>
      {Object.entries(labels).map(([choice, label]) => (
        <option key={choice} value={choice}>
          {t(label)}
        </option>
      ))}
    </select>
  );
}
