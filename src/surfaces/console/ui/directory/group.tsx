import type { ComponentChildren, VNode } from 'preact';
import { Paged } from '../components/paged.js';
import type { List } from '../use-list.js';

interface Props<R> {
  title: string;
  list: List<R>;
  children: (record: R) => ComponentChildren;
}

/** A titled list that takes no room until it has something to show. */
export function Group<R extends object>({ title, list, children }: Props<R>): VNode | null {
  if (list.isEmpty || !(list.data ?? list.error)) return null;
  return (
    <section class="group" aria-label={title}>
      <h2>{title}</h2>
      <Paged list={list}>{children}</Paged>
    </section>
  );
}
