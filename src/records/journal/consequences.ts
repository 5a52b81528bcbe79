import { isDeepStrictEqual } from 'node:util';
import type { DirectoryRecord } from '../directory/records.js';
import { type JournalEvent, type OneAccessTransition, TRANSITIONS } from './event.js';

type Facts = Pick<JournalEvent, 'type' | 'record' | 'previous' | 'changed'>;
type Consequences = Pick<JournalEvent, 'changedAttributes' | 'transitions'>;

/** The event types that can bring each transition. */
export const CAUSES: Record<OneAccessTransition, readonly string[]> = {
  USER_ACTIVATED: ['CREATE_USER', 'UPDATE_USER'],
  USER_DEACTIVATED: ['CREATE_USER', 'UPDATE_USER', 'DELETE_USER'],
  USER_MOVED: ['CREATE_USER', 'UPDATE_USER'],
};

/** Adds what follows from an event. It is not stored, so the events of every release have it. */
export function withConsequences<Event extends Facts>(event: Event): Event & Consequences {
  const consequences = {
    changedAttributes: changedAttributes(event),
    transitions: transitions(event),
  };
  return Object.assign({}, event, consequences);
}

function transitions({ type, record, previous, changed }: Facts): OneAccessTransition[] {
  const isActive = (user: DirectoryRecord | null): boolean => user !== null && !user.disabled;
  // An application may know an id that we never saw, and must then be told to shut it.
  const mayHaveAccess = previous ? isActive(previous) : type !== 'CREATE_USER';
  const happened = {
    USER_ACTIVATED: !isActive(previous) && isActive(record),
    USER_DEACTIVATED: mayHaveAccess && !isActive(record),
    USER_MOVED: previous !== null && record !== null && changed.includes('organizationIds'),
  };
  return TRANSITIONS.filter((name) => happened[name] && CAUSES[name].includes(type));
}

function changedAttributes({ record, previous, changed }: Facts): string[] {
  if (!changed.includes('attributes')) return [];
  const before = new Map(Object.entries(previous?.attributes ?? {}));
  const after = new Map(Object.entries(record?.attributes ?? {}));
  const names = new Set([...before.keys(), ...after.keys()]);
  return [...names].filter((name) => !isDeepStrictEqual(before.get(name), after.get(name)));
}
