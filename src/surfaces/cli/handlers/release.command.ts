import {
  type MassRemoval,
  MassRemovalReader,
  type RemovedPerson,
} from '../../../access/leavers/mass-removal.reader.js';
import { RELEASE_MASS_REMOVAL } from '../../../operations/actions/delivery.actions.js';
import { counted } from '../../../platform/common/text.js';
import { pagesOf } from '../../../platform/database/page.js';
import { ListPrinter } from '../list-printer.js';
import { perform } from '../perform.js';
import { withReceiver } from '../with-receiver.js';

const PAGE = 250;

interface Flags {
  closing?: string;
  through?: string;
  dryRun?: boolean;
  json?: boolean;
}

export async function run({ closing, through, dryRun, json }: Flags): Promise<number> {
  await withReceiver(async (receiver) => {
    if (dryRun) return preview(receiver.get(MassRemovalReader), new ListPrinter('people', json));
    const removal = await perform(receiver, RELEASE_MASS_REMOVAL, { closing, through });
    console.log(json ? JSON.stringify(removal) : `Released. ${describe(removal)}`);
  });
  return 0;
}

async function preview(reader: MassRemovalReader, printer: ListPrinter): Promise<void> {
  const removal = await reader.get();
  for await (const people of pagesOf((query) => reader.people(query), PAGE)) {
    for (const person of people) {
      const { username, name, userId } = person;
      const who = [username ?? '-', name].filter(Boolean).join(' ');
      printer.add(person, `${who} (${userId}): ${fateOf(person)}`);
    }
  }
  const { releasesAt } = removal;
  const ending = releasesAt ? [`It is released by itself at ${releasesAt}.`] : [];
  printer.end(removal, [
    describe(removal),
    ...ending,
    `Nothing was changed. To release it as shown, run: release --through ${removal.through}`,
  ]);
}

function describe(removal: MassRemoval): string {
  const { startedAt, passed, passedAndReturned, held, returned, closing } = removal;
  return `Of the ${counted(held, 'leaver')} held since ${startedAt}, ${closing} will lose access, and ${returned} came back and will keep it. Another ${passed} got through before the hold began, of whom ${passedAndReturned} came back.`;
}

function fateOf({ held, returned, closing, usernameTaken, reusedId, how }: RemovedPerson): string {
  const state = reusedId ? 'created again, and given the old id' : returned ? 'enabled again' : how;
  if (!held) return `${state}; got through before the hold began`;
  if (!closing) return `${state}; ${returned ? 'keeps access' : 'skipped, so not closed'}`;
  return `${state}; will lose access${usernameTaken ? ', although an active user has that username' : ''}`;
}
