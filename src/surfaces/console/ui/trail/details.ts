import type { TrailEntry } from '../../../../records/trail/trail-entry.interface.js';

type Text =
  | 'cause'
  | 'source'
  | 'since'
  | 'reason'
  | 'backupAt'
  | 'operator'
  | 'role'
  | 'records'
  | 'error'
  | 'group';
type Flag = 'hasLeft' | 'leavers' | 'apply' | 'force' | 'isChecked';
type Count =
  | 'applied'
  | 'open'
  | 'count'
  | 'skipped'
  | 'held'
  | 'returned'
  | 'closing'
  | 'events'
  | 'refusals'
  | 'limit'
  | 'imported';

/** The details that the console words. An entry has those of its action, and may lack any. */
export type Details = Partial<
  Record<Text, string> &
    Record<Flag, boolean> &
    Record<Count, number> &
    Record<'accountId' | 'delivery', string | number> & { close: string[] }
>;

export type ShownEntry = Omit<TrailEntry, 'details'> & { details: Details };
