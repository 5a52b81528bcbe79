import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { t } from '../language/language.js';
import type { List } from '../use-list.js';
import { Loaded } from './loaded.js';

interface Props<T> {
  list: List<T>;
  empty?: ComponentChildren;
  children: (item: T) => ComponentChildren;
}

export function Paged<T extends object>({ list, empty, children }: Props<T>): VNode {
  const top = useRef<HTMLDivElement>(null);
  if (list.isEmpty) return <>{empty}</>;

  // Not `disabled`, which would drop the keyboard's focus at either end of the list.
  const button = (label: string, turn?: () => void): VNode => (
    <button
      class="reads"
      aria-disabled={!turn}
      onClick={() => {
        if (!turn) return;
        turn();
        top.current?.scrollIntoView({ block: 'nearest' });
      }}
    >
      {label}
    </button>
  );
  return (
    <div class="paged">
      <div ref={top} />
      <Loaded resource={list}>
        {({ items }) => (
          <ul aria-busy={list.isStale}>
            {items.map((item, index) => (
              <li key={'id' in item ? item.id : index}>{children(item)}</li>
            ))}
          </ul>
        )}
      </Loaded>
      {(list.previous ?? list.next ?? list.data?.nextCursor) && (
        <div class="pager">
          {button(t('Previous'), list.previous)}
          <span class="muted">{t('Page {count}', { count: list.pageNumber })}</span>
          {button(t('Next'), list.next)}
        </div>
      )}
    </div>
  );
}
