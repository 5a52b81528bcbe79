import type { JsonObject } from '../../platform/common/json.js';

/** OneAccess stores no longer id. */
export const MAX_ID_LENGTH = 50;

/** Sets an extension attribute's name apart from our own, in a query or a table's header. */
export const ATTRIBUTE_PREFIX = 'attribute.';

/** What users and organizations share. Times are ISO 8601, in UTC. */
export interface DirectoryRecord {
  id: string;
  disabled: boolean;
  /** The extension attributes: every field that has no name of its own here. */
  attributes: JsonObject;
  createdAt: string;
  updatedAt: string;
}

export interface User extends DirectoryRecord {
  username: string;
  name: string | null;
  firstName: string | null;
  middleName: string | null;
  lastName: string | null;
  email: string | null;
  mobile: string | null;
  /** The first of `organizationIds`. */
  organizationId: string | null;
  organizationIds: string[];
}

export interface Organization extends DirectoryRecord {
  code: string | null;
  name: string;
  parentId: string | null;
}

/**
 * Why we disabled a record ourselves: OneAccess no longer has it, lists it as disabled, or has given
 * its username to someone new.
 */
export type DisabledAs = 'leftover' | 'listed-as-disabled' | 'displaced';

/** What a record remembers in order to tell whether an event is late, or is about someone else. */
export interface History {
  /** By our clock. The other times are by the sender's. */
  deletedAt: string | null;
  /** When the newest applied callback was sent. */
  lastEventAt: string;
  /** When the newest callback that disabled it was sent. */
  revokedAt: string | null;
  /** Its username or code before the last change of that. */
  formerKey: string | null;
  /** When the newest create, or the rename, that gave it its username or code was sent. */
  keySince: string | null;
  /** When the newest create that was merged into it was sent. */
  recreatedAt: string | null;
  /** Set from our own disabling of it until it is enabled or deleted. */
  disabledAs: DisabledAs | null;
}

/**
 * A record as it is stored. A deleted one stays as a tombstone. So does an id of which we know only
 * that it is disabled; that tombstone has `disabled` set, and a full update can make it a record.
 */
export type Row<R extends DirectoryRecord> = R &
  History & {
    /** The searchable fields in lower case, since the databases fold case differently. */
    searchText: string;
  };

/** The named fields that an event may set. `null` and `""` are both "empty". */
export type Fields<R extends DirectoryRecord> = {
  [Name in Exclude<keyof R, 'attributes' | 'createdAt' | 'updatedAt'>]?: R[Name] | null;
};
