import type { Organization, User } from '../directory/records.js';
import { foldCase } from '../directory/rows.js';
import type { Findings } from '../journal/report.interface.js';
import type { ListedUser, Listing } from './listing.interface.js';

export type StoredUser = Pick<User, 'id' | 'username' | 'name' | 'disabled' | 'organizationId'>;

/** The code of one of our organizations; null for none, and undefined if that is not known. */
type CodeOf = (id: string | null) => string | null | undefined;

export const ADVICE = {
  leftover:
    'OneAccess no longer has them. Disable them with reconcile --apply, or send a DELETE_USER.',
  renamed: 'This looks like a missed rename. Sync the account in OneAccess before you apply.',
  keepsAccess:
    'OneAccess has disabled them. Disable them with reconcile --apply, or sync the account.',
  sync: 'Sync it in OneAccess, or run a full sync.',
  orphan: 'No person owns this account in OneAccess. Bind it to one there, or disable it.',
  leftoverOrganization: 'OneAccess no longer has it. Send a DELETE_ORGANIZATION with this id.',
  applied: 'Disabled by this run. A later callback can enable them again.',
} as const;

/** What differs between a listing and the directory, in one pass over each. It empties the listing. */
export async function compare(
  listing: Listing,
  organizations: readonly Organization[],
  users: AsyncIterable<StoredUser[]>,
): Promise<{ findings: Findings; active: number }> {
  const codes = new Map(organizations.map(({ id, code }) => [id, code ?? undefined]));
  const codeOf: CodeOf = (id) => (id === null ? null : codes.get(id));
  const findings: Findings = {
    users: { leftover: [], missing: [], differing: [] },
    organizations: compareOrganizations(listing, organizations, codeOf),
    orphans: [],
  };
  let active = 0;
  for await (const page of users) {
    for (const user of page) {
      if (!user.disabled) active += 1;
      compareUser(user, listing.users.get(user.username), codeOf, findings);
      listing.users.delete(user.username);
    }
  }
  for (const [username, { name = null }] of listing.users) {
    findings.users.missing.push({ username, name, advice: ADVICE.sync });
  }
  markRenames(findings.users);
  return { findings, active };
}

function compareUser(
  user: StoredUser,
  listed: ListedUser | undefined,
  codeOf: CodeOf,
  findings: Findings,
): void {
  const { id, username, name, disabled } = user;
  if (!listed) {
    if (!disabled) findings.users.leftover.push({ id, username, name, advice: ADVICE.leftover });
    return;
  }
  if (listed.isOrphan && !disabled)
    findings.orphans.push({ id, username, name, advice: ADVICE.orphan });
  const fields = differing({
    disabled: [disabled, listed.disabled],
    // A name that is not mapped never arrives, and no sync would mend that.
    name: [name ?? undefined, listed.name],
    organizationId: [codeOf(user.organizationId), listed.organizationCode],
  });
  if (fields.length === 0) return;
  const keepsAccess = !disabled && listed.disabled === true;
  const advice = keepsAccess ? ADVICE.keepsAccess : ADVICE.sync;
  findings.users.differing.push({ id, username, name, fields, keepsAccess, advice });
}

function compareOrganizations(
  listing: Listing,
  stored: readonly Organization[],
  codeOf: CodeOf,
): Findings['organizations'] {
  const found: Findings['organizations'] = { leftover: [], missing: [], differing: [] };
  const { organizations } = listing;
  if (!organizations) return found;
  for (const { id, code, name, disabled, parentId } of stored) {
    // Nothing links an organization without a code.
    if (code === null) continue;
    const listed = organizations.get(code);
    organizations.delete(code);
    if (!listed && !disabled)
      found.leftover.push({ id, code, name, advice: ADVICE.leftoverOrganization });
    const fields = differing({
      disabled: [disabled, listed?.disabled],
      name: [name, listed?.name],
      parentId: [codeOf(parentId), listed?.parentCode],
    });
    if (fields.length > 0) found.differing.push({ id, code, name, fields, advice: ADVICE.sync });
  }
  for (const [code, { name = null }] of organizations)
    found.missing.push({ code, name, advice: ADVICE.sync });
  return found;
}

function differing(pairs: Record<string, [ours: unknown, theirs: unknown]>): string[] {
  return Object.entries(pairs)
    .filter(([, [ours, theirs]]) => ours !== undefined && theirs !== undefined && ours !== theirs)
    .map(([field]) => field);
}

/** By the same name, or the same username but for letter case or the zeros that Excel drops. */
function markRenames({ leftover, missing }: Findings['users']): void {
  if (leftover.length === 0) return;
  const clues = ({ username, name }: { username: string; name: string | null }): string[] => [
    `username ${foldCase(username).replace(/^0+/, '')}`,
    ...(name ? [`name ${name}`] : []),
  ];
  const usernames = new Map(
    missing.flatMap((user) => clues(user).map((clue) => [clue, user.username] as const)),
  );
  for (const user of leftover) {
    const renamedTo = clues(user)
      .map((clue) => usernames.get(clue))
      .find(Boolean);
    if (renamedTo) Object.assign(user, { renamedTo, advice: ADVICE.renamed });
  }
}
