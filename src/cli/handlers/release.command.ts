import { pagesOf } from '../../database/page.js';
import { MassRemovalRelease } from '../../deliveries/control/mass-removal.release.js';
import {
  type MassRemoval,
  MassRemovalReader,
  type RemovedPerson,
} from '../../leavers/mass-removal.reader.js';
import { ListPrinter } from '../list-printer.js';
import { withReceiver } from '../with-receiver.js';

const PAGE = 250;

export async function run({ dryRun, json }: { dryRun?: boolean; json?: boolean }): Promise<number> {
  await withReceiver(async (receiver) => {
    if (dryRun) return preview(receiver.get(MassRemovalReader), new ListPrinter('people', json));
    const removal = await receiver.get(MassRemovalRelease).release();
    console.log(json ? JSON.stringify(removal) : `Released. ${describe(removal)}`);
  });
  return 0;
}

async function preview(reader: MassRemovalReader, printer: ListPrinter): Promise<void> {
  const removal = await reader.get();
  for await (const people of pagesOf((query) => reader.people(query), PAGE)) {
    for (const person of people) {
      printer.add(person, `${person.username ?? '-'} (${person.userId}): ${fateOf(person)}`);
    }
  }
  printer.end(removal, [describe(removal), 'Nothing was changed.']);
}

function describe({ startedAt, passed, held, returned, closing }: MassRemoval): string {
  return `Held since ${startedAt}: ${held}. Still gone, and to be closed: ${closing}. Back, and spared: ${returned}. Through before the brake: ${passed}.`;
}

function fateOf({ held, returned, closing, usernameTaken, reusedId, how }: RemovedPerson): string {
  const state = reusedId
    ? 'created anew, and given the old id on the strength of the username'
    : returned
      ? 'enabled again'
      : how;
  if (!held) return `${state}; got through before the brake`;
  if (!closing) return `${state}; ${returned ? 'not closed' : 'skipped, so not closed'}`;
  return `${state}; to be closed${usernameTaken ? ', although an active user has that username' : ''}`;
}
