import type { VNode } from 'preact';
import { linkTo, type View } from '../route.js';

interface Props {
  view: View;
  /** The route parameter that holds the choice. */
  name: string;
  value: string | undefined;
  /** Names the choice that filters nothing out. */
  all: string;
  labels: Record<string, string>;
}

export function Filter({ view, name, value = '', all, labels }: Props): VNode {
  const choose = (choice: string): void =>
    location.assign(linkTo(view, { [name]: choice || undefined }));
  return (
    <select
      aria-label={`Filter by ${name}`}
      value={value}
      onChange={({ currentTarget }) => choose(currentTarget.value)}
    >
      <option value="">{all}</option>
      {Object.entries(labels).map(([choice, label]) => (
        <option key={choice} value={choice}>
          {label}
        </option>
      ))}
    </select>
  );
}
