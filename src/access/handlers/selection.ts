import { CAUSES } from '../../records/journal/consequences.js';
import { type JournalEvent, TRANSITIONS } from '../../records/journal/event.js';

/** @param on Event types, transitions, or `*`. */
export function selects(
  on: readonly string[],
  { type, transitions }: Pick<JournalEvent, 'type' | 'transitions'>,
): boolean {
  return on.includes('*') || on.includes(type) || transitions.some((name) => on.includes(name));
}

/** Whether some event of this type would be selected. */
export function maySelect(on: readonly string[], type: string): boolean {
  return selects(on, {
    type,
    transitions: TRANSITIONS.filter((name) => CAUSES[name].includes(type)),
  });
}
