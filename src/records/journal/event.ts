import type { JsonObject } from '../../platform/common/json.js';
import type { DirectoryRecord, Fields, Organization, User } from '../directory/records.js';

export const SOURCES = ['callback', 'reconcile', 'import', 'backfill'] as const;

export type OneAccessEventSource = (typeof SOURCES)[number];

export const TRANSITIONS = ['USER_ACTIVATED', 'USER_DEACTIVATED', 'USER_MOVED'] as const;

export type OneAccessTransition = (typeof TRANSITIONS)[number];

/** Field names. Asking for a literal that no record has is a compile error: see `changedAttributes`. */
interface ChangedFields extends Array<string> {
  includes<Name extends string>(
    name: string extends Name ? Name : keyof User | keyof Organization,
    from?: number,
  ): boolean;
}

/** An event as the journal holds it, whatever its type. */
export interface JournalEvent {
  /**
   * A UUID that stays the same across retries: the key for making a handler idempotent.
   * @format uuid
   */
  id: string;
  /** Its place in the journal, which is commit order. */
  sequence: number;
  /** @example "UPDATE_USER" */
  type: string;
  /** The id of the user or organization. */
  subjectId: string | null;
  sentAt: string;
  receivedAt: string;
  /** The message, less its secret fields. */
  payload: object;
  /** The record after the event; null after a delete. */
  record: DirectoryRecord | null;
  /** The record before the event; null for a new one. */
  previous: DirectoryRecord | null;
  /** The names of the record's fields that differ. */
  changed: ChangedFields;
  /** The names of the extension attributes that differ. */
  changedAttributes: string[];
  /** What happened to a user, whichever event type brought it. */
  transitions: OneAccessTransition[];
  source: OneAccessEventSource;
}

interface RecordEvent<Type, Payload, After, Before> extends Omit<
  JournalEvent,
  'type' | 'payload' | 'record' | 'previous'
> {
  type: Type;
  subjectId: string;
  payload: Payload;
  record: After;
  previous: Before | null;
}

type Create<Type, R extends DirectoryRecord, Required> = RecordEvent<
  Type,
  Fields<R> & Required,
  R,
  R
>;
type Update<Type, R extends DirectoryRecord> = RecordEvent<Type, Fields<R> & { id: string }, R, R>;
type Delete<Type, R extends DirectoryRecord> = RecordEvent<Type, { id: string }, null, R>;

interface KnownEvents {
  CREATE_USER: Create<'CREATE_USER', User, { username: string }>;
  UPDATE_USER: Update<'UPDATE_USER', User>;
  DELETE_USER: Delete<'DELETE_USER', User>;
  CREATE_ORGANIZATION: Create<'CREATE_ORGANIZATION', Organization, { name: string }>;
  UPDATE_ORGANIZATION: Update<'UPDATE_ORGANIZATION', Organization>;
  DELETE_ORGANIZATION: Delete<'DELETE_ORGANIZATION', Organization>;
}

export type OneAccessEventType = keyof KnownEvents;

type UserSaved = KnownEvents['CREATE_USER' | 'UPDATE_USER'];

interface TransitionEvents {
  USER_ACTIVATED: UserSaved;
  USER_DEACTIVATED: UserSaved | KnownEvents['DELETE_USER'];
  USER_MOVED: UserSaved & { previous: User };
}

export const EVENT_TYPES: readonly string[] = [
  'CREATE_USER',
  'UPDATE_USER',
  'DELETE_USER',
  'CREATE_ORGANIZATION',
  'UPDATE_ORGANIZATION',
  'DELETE_ORGANIZATION',
] satisfies OneAccessEventType[];

/** An event of a type that a handler took on. It touches no record. */
interface NewTypeEvent<Type extends string> extends JournalEvent {
  type: Type;
  subjectId: null;
  payload: JsonObject;
  record: null;
  previous: null;
}

/** What the feed, handlers and forwarding all see. The type decides the payload and the record. */
export type OneAccessEvent<Type extends string = OneAccessEventType> =
  Type extends OneAccessEventType
    ? KnownEvents[Type]
    : Type extends OneAccessTransition
      ? TransitionEvents[Type]
      : NewTypeEvent<Type>;

/** An event that has no place in the journal yet. */
export type EventDraft = Omit<JournalEvent, 'sequence'>;
