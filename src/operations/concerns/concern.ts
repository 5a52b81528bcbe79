import type { ConcernKind, Kind, RestoreStep } from './concern-kinds.js';

/** Counting stops just past this, so that a storm costs no more to look at than a shower. */
export const MAX_COUNT = 1000;

/** Something that needs a person. */
export interface Concern extends Pick<Kind, 'severity' | 'page'> {
  kind: ConcernKind;
  /** What is wrong. */
  message: string;
  /** What to do. */
  advice: string;
  /** Null if nothing stored says when it began, and no running service has noticed it yet. */
  since: string | null;
  handler: string | null;
  /** A count above 1000 (`MAX_COUNT`) may stand for any larger number. */
  count: number | null;
  /** A command that helps. */
  command: string | null;
  /** Only of the kind `restored`: the backup's time, and the steps that are left. */
  restore: { backupAt: string | null; steps: RestoreStep[] } | null;
}

/** As much of a concern as its words are made from. */
export type Gist = Pick<Concern, 'kind' | 'handler' | 'count' | 'restore'>;

/** What tells one concern from another, while its count and its words change. */
export function keyOf({ kind, handler }: Pick<Concern, 'kind' | 'handler'>): string {
  return handler === null ? kind : `${kind} ${handler}`;
}
