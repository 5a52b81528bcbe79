// What a delivery may take from someone who works here: only what its own event took away, unless a
// person has asked for it. So a mistake in `wants`, in `groupsOf` or in the tree takes nothing from anyone.
import type { User } from '../../records/directory/records.js';
import type { Job } from '../deliveries/jobs/job.reader.js';
import { without } from '../handlers/account-system.js';
import type { Member } from './people.js';
import type { Sources } from './sources.interface.js';

export function isPersonsWord({ delivery }: Job): boolean {
  return delivery.kind === 'push' || delivery.kind === 'review';
}

/** Whether it may close the account of a user who is not due one now. */
export async function takesAccount(job: Job, member: Member, sources: Sources): Promise<boolean> {
  if (isPersonsWord(job)) return true;
  const before = beforeEvent(job, member);
  if (!before) return false;
  // Today's tree cannot say what an organization that is gone entitled its members to.
  const left = before.user.organizationIds.filter(
    (id) => !(job.event?.record as User | null)?.organizationIds.includes(id),
  );
  return (await sources.people.isAnyOrganizationDeleted(left)) || sources.wants(before);
}

/** Which it may take of some groups that the user is not due now. */
export async function takenAmong(
  groups: string[],
  job: Job,
  member: Member,
  sources: Sources,
): Promise<string[]> {
  if (groups.length === 0 || isPersonsWord(job)) return groups;
  const before = beforeEvent(job, member);
  const wereDue = before && (await sources.wants(before)) ? await sources.groupsOf(before) : [];
  return without(groups, without(groups, wereDue));
}

/** The user as the delivery's own event found them, if they were active and it changed something. */
function beforeEvent({ delivery, event }: Job, member: Member): Member | undefined {
  const user = delivery.kind === 'live' ? (event?.previous as User | null) : null;
  const isChange = !event?.record || event.changed.length > 0;
  return user && !user.disabled && isChange ? { ...member, user } : undefined;
}
