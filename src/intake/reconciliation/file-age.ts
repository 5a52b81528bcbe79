// A file is right as of its last change. The journal tells what has happened since.
import { CLOCK_SLACK_MS } from '../../platform/common/time.js';
import { pagesOf } from '../../platform/database/page.js';
import type { Queryable } from '../../platform/database/transaction.js';
import type { User } from '../../records/directory/records.js';
import type { JournalReader } from '../../records/journal/journal.reader.js';
import { LAST_PRUNED_AT } from '../../records/journal/journal.writer.js';
import { advise } from './advice.js';
import { type Listing, ListingError } from './listing.interface.js';
import type { Findings } from './report.interface.js';

/** Throws if there is no telling who has become active since that time. */
export async function assertAgeKnown(savedAt: string, source: Queryable): Promise<void> {
  if (Date.parse(savedAt) > Date.now() + CLOCK_SLACK_MS)
    throw new ListingError({ code: 'fileFromFuture', savedAt });
  if (savedAt < ((await LAST_PRUNED_AT.read(source)) ?? ''))
    throw new ListingError({ code: 'fileTooOld', savedAt });
}

/** Marks the leftovers whom the file could not list, and drops the usernames given up since. */
export async function spareNewcomers(
  { users }: Findings,
  listing: Listing,
  savedAt: string,
  journal: JournalReader,
): Promise<void> {
  const [newcomers, givenUp] = [new Set<string | null>(), new Set<string>()];
  for await (const newestFirst of pagesOf((query) => journal.browse(query), 250)) {
    const events = newestFirst.filter(({ receivedAt }) => receivedAt >= savedAt);
    if (events.length === 0) break;
    for (const { type, source, subjectId, transitions, record, previous } of events) {
      if (!type.endsWith('_USER')) continue;
      const [before, after] = [previous as User | null, record as User | null];
      // An import may say that its users were there long before.
      const isOld = source === 'import' && (after?.createdAt ?? '') < savedAt;
      if (transitions.includes('USER_ACTIVATED') && !isOld) newcomers.add(subjectId);
      // A rename saves only someone whom the file lists by the earlier username.
      if (before && before.username !== after?.username && listing.users.has(before.username)) {
        newcomers.add(subjectId);
        givenUp.add(before.username);
      }
    }
  }
  for (const user of users.leftover.filter(({ id }) => newcomers.has(id))) {
    delete user.renamedTo;
    Object.assign(user, { spared: true, ...advise({ code: 'spared', savedAt }) });
  }
  users.missing = users.missing.filter(({ username }) => !givenUp.has(username));
}
