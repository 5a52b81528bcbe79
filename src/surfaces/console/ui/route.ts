import { withQuery } from './api.js';
import { useListener } from './use-listener.js';

export const VIEWS = {
  overview: 'Overview',
  directory: 'Directory',
  events: 'Events',
  leavers: 'Leavers',
  'mass-removal': 'Mass removal',
  deliveries: 'Deliveries',
  handlers: 'Handlers',
  reconciliation: 'Reconciliation',
  trail: 'Trail',
} as const;

export type View = keyof typeof VIEWS;

interface Route {
  view: View;
  parameters: URLSearchParams;
}

/** The route is in the fragment, so that any view can be linked to and the server has one page. */
export function linkTo(view: View, parameters: Record<string, string | undefined> = {}): string {
  return withQuery(`#${view}`, parameters);
}

/** The present view, with one parameter set, or removed if the value is empty. */
export function linkWith(name: string, value: string): string {
  const { view, parameters } = currentRoute();
  return linkTo(view, { ...Object.fromEntries(parameters), [name]: value || undefined });
}

export function useRoute(): Route {
  useListener('hashchange');
  return currentRoute();
}

function currentRoute(): Route {
  const [name = '', search] = location.hash.replace(/^#\/?/, '').split('?');
  const view = Object.hasOwn(VIEWS, name) ? (name as View) : 'overview';
  return { view, parameters: new URLSearchParams(search) };
}
