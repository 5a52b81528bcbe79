import type { PageQuery } from '../../platform/database/page.js';

interface RecordFilter extends PageQuery {
  /** Plain text, found in any letter case in names, usernames, codes and emails. Or an id, or a phone number. */
  q?: string;
}

export interface UserFilter extends RecordFilter {
  username?: string;
  /** Exact, in any letter case. */
  email?: string;
  mobile?: string;
  /** Exact values by extension attribute. A list matches by any of its entries. */
  attributes?: Readonly<Record<string, string | number | boolean>>;
  /** Members of this organization, whether or not it is their primary one. */
  organizationId?: string;
  /** With `organizationId`: also the members of every organization under it. */
  recursive?: boolean;
  disabled?: boolean;
  /** Whether the user is in no organization that the directory has. */
  orphaned?: boolean;
}

export interface OrganizationFilter extends RecordFilter {
  code?: string;
  parentId?: string;
  /** Whether the organization names no parent. */
  root?: boolean;
  /** Whether it names a parent that the directory does not have. */
  orphaned?: boolean;
}
