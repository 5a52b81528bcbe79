import { useState } from 'preact/hooks';
import type { Page } from '../../../platform/database/page.js';
import { withQuery, type Query } from './api.js';
import { useResource, type Pace, type Resource } from './use-resource.js';

export interface List<T> extends Resource<Page<T>> {
  pageNumber: number;
  /** Whether the list is known to have nothing, on any page. */
  isEmpty: boolean;
  /** Absent where there is no such page. */
  previous?: () => void;
  next?: () => void;
}

/**
 * Holds one page of a list at a time, so the document stays small however long the list is.
 *
 * @param pageIn Finds the page, in an answer that holds more than that.
 */
export function useList<T, Answer = Page<T>>(
  path: string,
  query: Query,
  pace?: Pace,
  pageIn = (answer: Answer) => answer as Page<T>,
): List<T> & { answer?: Answer } {
  const list = withQuery(path, query);
  const [trail, setTrail] = useState({ list, cursors: [] as string[] });
  if (trail.list !== list) setTrail({ list, cursors: [] });
  const cursors = trail.list === list ? trail.cursors : [];
  const address = withQuery(path, { limit: 50, ...query, cursor: cursors.at(-1) });
  const resource = useResource<Answer>(address, pace);

  const { data: answer, error, isStale } = resource;
  const data = answer ? pageIn(answer) : undefined;
  const nextCursor = isStale ? undefined : data?.nextCursor;
  const isFirst = cursors.length === 0;
  const previous = isFirst ? undefined : () => setTrail({ list, cursors: cursors.slice(0, -1) });
  // A later page of a list that drains has nothing left to show.
  if (!isStale && data?.items.length === 0 && !nextCursor) previous?.();
  return {
    ...resource,
    data,
    answer,
    pageNumber: cursors.length + 1,
    isEmpty: isFirst && !error && data?.items.length === 0,
    previous,
    next: nextCursor ? () => setTrail({ list, cursors: [...cursors, nextCursor] }) : undefined,
  };
}
