import { withQuery } from './api.js';
import { useListener } from './use-listener.js';

export const VIEWS = {
  overview: 'Overview',
  directory: 'Directory',
  events: 'Events',
  deliveries: 'Deliveries',
  handlers: 'Handlers',
  reconciliation: 'Reconciliation',
} as const;

export type View = keyof typeof VIEWS;

/** The route is in the fragment, so that any view can be linked to and the server has one page. */
export function linkTo(view: View, parameters: Record<string, string | undefined> = {}): string {
  return withQuery(`#${view}`, parameters);
}

export function useRoute(): { view: View; parameters: URLSearchParams } {
  useListener('hashchange');
  const [name = '', search] = location.hash.slice(1).split('?');
  const view = Object.hasOwn(VIEWS, name) ? (name as View) : 'overview';
  return { view, parameters: new URLSearchParams(search) };
}
