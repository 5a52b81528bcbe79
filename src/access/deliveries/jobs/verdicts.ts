// A live delivery tells what has just happened, and goes out as it is. One that was offered, or that
// comes from a restored backup, may be out of date, so its person is judged when its turn comes.
import { Between, type DataSource } from 'typeorm';
import type { User } from '../../../records/directory/records.js';
import type { JournalEvent } from '../../../records/journal/event.js';
import { lostStretches } from '../../../records/journal/lost-stretches.js';
import { isRemoval } from '../../leavers/leaver.entity.js';
import { judge, type Judgement, reasonToSpare } from '../../leavers/standing.js';
import { DeliveryEntity, offersRecord } from '../queue/delivery.entity.js';
import type { Result } from '../queue/delivery.store.js';
import { HELD } from '../queue/transitions.js';
import type { Job } from './job.reader.js';

/**
 * Gives a verdict to each job whose handler must not be called. One that keeps accounts goes by the
 * present and by its links, so only its replays are judged here, and without regard to namesakes.
 */
export async function addVerdicts(
  reader: DataSource,
  all: readonly Job[],
  keepsAccounts: boolean,
): Promise<void> {
  const jobs = keepsAccounts ? all.filter(({ delivery }) => delivery.kind === 'replay') : all;
  if (jobs.length === 0) return;
  const endOfBackup = (await lostStretches(reader)).at(-1)?.after ?? 0;
  const people = [];
  for (const job of jobs) {
    const { delivery, event, verdict } = job;
    const isFresh = delivery.sequence !== null && delivery.sequence > endOfBackup;
    if (isFresh || verdict || !event?.subjectId || !event.type.endsWith('_USER')) continue;
    const mayHarm =
      !keepsAccounts && isRemoval(event) && !(await isNewcomerNext(reader, delivery, endOfBackup));
    const users = (mayHarm ? [event.previous, event.record] : []) as (User | null)[];
    const usernames = users.map((user) => user?.username);
    people.push({ job, event, userId: event.subjectId, usernames });
  }
  for (const person of await judge(reader, people)) {
    person.job.verdict = verdictOn(person.job.delivery, person.event, person, keepsAccounts);
  }
}

function verdictOn(
  delivery: DeliveryEntity,
  event: JournalEvent,
  person: Judgement,
  keepsAccounts: boolean,
): Result | undefined {
  if (isRemoval(event)) {
    const leftOut = reasonToSpare(person);
    if (keepsAccounts && leftOut === 'active') return { outcome: 'leftOutAsActive', leftOut };
    const outcome = delivery.kind === 'live' && leftOut === 'active' ? 'returned' : 'leftOut';
    return leftOut && { outcome, leftOut };
  }
  if (offersRecord(delivery) && person.standing === 'held') return { progress: HELD };
  return givesAccess(event) && person.standing !== 'active' ? { outcome: 'leftOut' } : undefined;
}

/** Not a rename: without it, a handler that goes by usernames could not find the account to close. */
function givesAccess({ record, previous, changed }: JournalEvent): boolean {
  const isRename = previous?.disabled === false && changed.includes('username');
  return record?.disabled === false && !isRename;
}

/** Whether the backup also owes the handler the username's next holder, who must not find it in use. */
async function isNewcomerNext(
  { manager }: DataSource,
  { handler, hadKey, sequence }: DeliveryEntity,
  endOfBackup: number,
): Promise<boolean> {
  if (hadKey === null || sequence === null) return false;
  const later = Between(sequence + 1, endOfBackup);
  return manager.existsBy(DeliveryEntity, { handler, takesKey: hadKey, sequence: later });
}
