import type { Message } from '../../platform/common/messages/message.js';
import type { Organization, User } from '../../records/directory/records.js';
import { advise } from './advice.js';
import type { ListedUser, Listing } from './listing.interface.js';
import { markLikelyRenames } from './renames.js';
import type { Findings } from './report.interface.js';

export type StoredUser = Pick<User, 'id' | 'username' | 'name' | 'disabled' | 'organizationId'>;

/** The code of one of our organizations; null for none, and undefined if that is not known. */
type CodeOf = (id: string | null) => string | null | undefined;

/** What we know of our users beyond their records. */
export interface Clues {
  /** The ids of those whom we disabled ourselves. */
  disabledByUs: ReadonlySet<string>;
  /** By user id, the username in their newest update that we refused and that is still open. */
  refusedUsernames: ReadonlyMap<string, string>;
}

/** What differs between a listing and the directory, in one pass over each. It empties the listing. */
export async function compare(
  listing: Listing,
  organizations: readonly Organization[],
  users: AsyncIterable<StoredUser[]>,
  { disabledByUs, refusedUsernames }: Clues,
): Promise<{ findings: Findings; active: number }> {
  const codes = new Map(organizations.map(({ id, code }) => [id, code ?? undefined]));
  const codeOf: CodeOf = (id) => (id === null ? null : codes.get(id));
  const findings: Findings = {
    users: { leftover: [], missing: [], differing: [] },
    organizations: compareOrganizations(listing, organizations, codeOf),
    orphans: [],
  };
  const refusedRenames = new Map(
    [...refusedUsernames].filter(([, username]) => listing.users.has(username)),
  );
  const claimants = new Map([...refusedRenames].map(([id, username]) => [username, id]));
  /** The listed accounts that may be another person than our user of that username. */
  const doubtful: { username: string; name: string | null }[] = [];
  let active = 0;
  for await (const page of users) {
    for (const user of page) {
      const { id, username, name, disabled } = user;
      const listed = listing.users.get(username);
      listing.users.delete(username);
      if (!disabled) active += 1;
      const isUnlike = (name && name !== listed?.name) || (disabled && listed?.disabled === false);
      if (listed?.name && isUnlike) doubtful.push({ username, name: listed.name });
      const isContested = (claimants.get(username) ?? id) !== id;
      const facts = { isContested, isDisabledByUs: disabledByUs.has(id) };
      if (listed) compareUser(user, listed, facts, codeOf, findings);
      else if (!disabled)
        findings.users.leftover.push({ id, username, name, ...advise({ code: 'leftover' }) });
    }
  }
  const { leftover, missing, differing } = findings.users;
  for (const [username, { name = null }] of listing.users) {
    missing.push({ username, name, ...advise({ code: 'sync' }) });
  }
  const losing = differing.filter(({ keepsAccess }) => keepsAccess);
  for (const user of [...leftover, ...losing]) {
    const renamedTo = refusedRenames.get(user.id) ?? user.username;
    if (renamedTo !== user.username)
      Object.assign(user, { renamedTo, ...advise({ code: 'refusedRename' }) });
  }
  // A disabled account under another name may be someone else, who has taken our user's username.
  const unlike = losing.filter(({ fields }) => fields.includes('name'));
  markLikelyRenames([...leftover, ...unlike], [...doubtful, ...missing]);
  return { findings, active };
}

function compareUser(
  user: StoredUser,
  listed: ListedUser,
  { isContested, isDisabledByUs }: { isContested: boolean; isDisabledByUs: boolean },
  codeOf: CodeOf,
  findings: Findings,
): void {
  const { id, username, name, disabled } = user;
  const report = (fields: string[], advice: Message, keepsAccess = false): void => {
    findings.users.differing.push({ id, username, name, fields, keepsAccess, ...advise(advice) });
  };
  // The listed account is someone else's, so it says nothing about this user.
  if (isContested) {
    report(['username'], { code: 'contested' });
    return;
  }
  if (listed.isOrphan && !disabled)
    findings.orphans.push({ id, username, name, ...advise({ code: 'orphan' }) });
  const fields = differingFields({
    // A file does not say who is disabled, but whoever is in it should have access.
    disabled: [disabled, listed.disabled ?? (isDisabledByUs ? false : undefined)],
    // A name that is not mapped never arrives, and no sync would mend that.
    name: [name ?? undefined, listed.name],
    organizationId: [codeOf(user.organizationId), listed.organizationCode],
  });
  if (!disabled && listed.disabled) report(fields, { code: 'keepsAccess' }, true);
  else if (isDisabledByUs && !listed.disabled) report(fields, { code: 'disabledByUs' });
  else if (fields.length > 0) report(fields, { code: 'sync' });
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
    // Without a code, there is no telling which listed organization it is.
    if (code === null) continue;
    const listed = organizations.get(code);
    organizations.delete(code);
    if (!listed && !disabled)
      found.leftover.push({ id, code, name, ...advise({ code: 'leftoverOrganization' }) });
    const fields = differingFields({
      disabled: [disabled, listed?.disabled],
      name: [name, listed?.name],
      parentId: [codeOf(parentId), listed?.parentCode],
    });
    if (fields.length > 0)
      found.differing.push({ id, code, name, fields, ...advise({ code: 'sync' }) });
  }
  for (const [code, { name = null }] of organizations)
    found.missing.push({ code, name, ...advise({ code: 'sync' }) });
  markLikelyRenames(found.leftover, found.missing);
  return found;
}

function differingFields(pairs: Record<string, [ours: unknown, theirs: unknown]>): string[] {
  return Object.entries(pairs)
    .filter(([, [ours, theirs]]) => ours !== undefined && theirs !== undefined && ours !== theirs)
    .map(([field]) => field);
}
