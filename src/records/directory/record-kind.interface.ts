import type { Transaction } from '../../platform/database/transaction.js';
import type { EmptyFields } from './merge.js';
import type { DirectoryRecord, Fields, Row } from './records.js';

/** The fields that a kind adds to those that every record has. */
export type OwnFields<R extends DirectoryRecord> = Omit<R, keyof DirectoryRecord>;

type OwnName<R extends DirectoryRecord> = keyof OwnFields<R> & keyof Fields<R> & string;

export interface Revision<R extends DirectoryRecord> {
  before: Row<R> | undefined;
  after: Row<R>;
}

/** What sets users and organizations apart. Every other rule is the same for both. */
export interface RecordShape<R extends DirectoryRecord> {
  noun: 'user' | 'organization';
  /** The field by which a create finds its record, and which a tombstone keeps. */
  key: OwnName<R>;
  /** The field without which no record is made. */
  required: OwnName<R>;
  searchable: readonly OwnName<R>[];
  /** Its own fields with nothing in them, in the order that they are shown. */
  blank: OwnFields<R>;
  merge(stored: R, sent: Fields<R>, empty: EmptyFields): OwnFields<R>;
  /** Where records form a tree. */
  parentOf?(record: R): string | null;
}

/** A shape, with how it is stored. */
export interface RecordKind<R extends DirectoryRecord> extends RecordShape<R> {
  entity: new () => Row<R>;
  /** Keeps other tables in step with the rows just written. */
  afterSave?(transaction: Transaction, revisions: readonly Revision<R>[]): Promise<void>;
}
