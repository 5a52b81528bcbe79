import { CodedError } from '../../platform/common/errors.js';

/** What is not known is undefined, and is not compared. */
export interface ListedUser {
  name?: string;
  disabled?: boolean;
  organizationCode?: string | null;
  isOrphan?: boolean;
}

export interface ListedOrganization {
  name?: string;
  disabled?: boolean;
  parentCode?: string | null;
}

/** One complete reading of who should have access, by username and by code. */
export interface Listing {
  users: Map<string, ListedUser>;
  organizations?: Map<string, ListedOrganization>;
}

export interface ListingSource {
  kind: 'api' | 'file';
  /** Of a file, its last change. It knows nothing of what has happened since. */
  savedAt?: string;
  read(): Promise<Listing>;
}

/** There is no list that can be trusted, so nothing is compared or applied. */
export class ListingError extends CodedError {}
