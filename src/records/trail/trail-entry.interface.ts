export type TrailAction =
  | `handler.${'pause' | 'resume' | 'backfill' | 'push' | 'link' | 'review' | 'retire'}`
  | `delivery.${'retry' | 'skip'}`
  | `mass-removal.${'hold' | 'release'}`
  | `operator.${'add' | 'remove'}`
  | `account.${'open' | 'close'}`
  | `group.${'join' | 'leave'}`
  | 'refusal.dismiss'
  | 'user.erase'
  | 'reconcile'
  | 'import'
  | 'restore'
  | 'restore.done'
  | 'move';

/** What was asked for, and what came of it. docs/operators.md lists them for each action. */
export type TrailDetails = Record<string, string | number | boolean | string[] | undefined>;

/** Who did what. */
export interface TrailEntry {
  id: number;
  /** When it began. */
  at: string;
  /** An operator's name, a login name, or `receiver`. Of someone who has been erased, their id. */
  actor: string;
  via: 'api' | 'command' | 'receiver';
  action: TrailAction;
  handler: string | null;
  /** Whom it was about. */
  userId: string | null;
  details: TrailDetails;
  /** `unfinished` was cut off, or is still running. That and `failed` may have done part of their work. */
  outcome: 'done' | 'refused' | 'failed' | 'unfinished';
}
