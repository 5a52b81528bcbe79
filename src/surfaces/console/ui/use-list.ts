import type { Page } from '../../../platform/database/page.js';
import { type Query, withQuery } from './api.js';
import { useRemembered } from './use-remembered.js';
import { type Pace, type Resource, useResource } from './use-resource.js';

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
  const [cursors, setCursors] = useRemembered<string[]>(withQuery(path, query), []);
  const address = withQuery(path, { limit: 50, ...query, cursor: cursors.at(-1) });
  const resource = useResource<Answer>(address, pace);

  const { data: answer, error, isStale } = resource;
  const data = answer ? pageIn(answer) : undefined;
  const nextCursor = isStale ? undefined : data?.nextCursor;
  const isFirst = cursors.length === 0;
  const previous = isFirst ? undefined : () => setCursors(cursors.slice(0, -1));
  // A later page of a list that drains has nothing left to show.
  if (!isStale && data?.items.length === 0 && !nextCursor) previous?.();
  return {
    ...resource,
    data,
    answer,
    pageNumber: cursors.length + 1,
    isEmpty: isFirst && !error && data?.items.length === 0,
    previous,
    next: nextCursor ? () => setCursors([...cursors, nextCursor]) : undefined,
  };
}

/** The same for a list that the browser has whole. */
export function usePages<T>(name: string, all: readonly T[], size = 10): List<T> {
  const [chosen, choose] = useRemembered(name, 0);
  const last = Math.max(Math.ceil(all.length / size) - 1, 0);
  const page = Math.min(chosen, last);
  return {
    data: { items: all.slice(page * size, (page + 1) * size), nextCursor: null },
    isEmpty: all.length === 0,
    isStale: false,
    pageNumber: page + 1,
    previous: page > 0 ? () => choose(page - 1) : undefined,
    next: page < last ? () => choose(page + 1) : undefined,
  };
}
