import type { VNode } from 'preact';
import type { Message } from '../language/chinese.js';
import { t } from '../language/language.js';
import { linkTo, type View } from '../route.js';

interface Props {
  view: View;
  /** The route parameter that holds the choice. */
  name: 'type' | 'status';
  value: string | undefined;
  /** Names the choice that filters nothing out. */
  all: string;
  labels: Record<string, Message>;
}

export function Filter({ view, name, value = '', all, labels }: Props): VNode {
  const choose = (choice: string): void =>
    location.assign(linkTo(view, { [name]: choice || undefined }));
  return (
    <select
      aria-label={t(`Filter by ${name}`)}
      value={value}
      onChange={({ currentTarget }) => choose(currentTarget.value)}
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
