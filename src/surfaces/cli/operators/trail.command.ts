import { counted } from '../../../platform/common/text.js';
import { readableTime } from '../../../platform/common/time.js';
import { type Period, readPeriod } from '../../../platform/config/period.js';
import { Settings } from '../../../platform/config/settings.js';
import { Database } from '../../../platform/database/database.js';
import { pagesOf } from '../../../platform/database/page.js';
import { userNamed } from '../../../records/directory/stored-records.js';
import type { TrailEntry } from '../../../records/trail/trail-entry.interface.js';
import { TrailReader } from '../../../records/trail/trail.reader.js';
import { ListPrinter } from '../list-printer.js';
import { withReceiver } from '../with-receiver.js';

const PAGE = 250;

interface Flags extends Period {
  actor?: string;
  user?: string;
  json?: boolean;
}

export function run({ actor, user, json, ...typed }: Flags): Promise<number> {
  return withReceiver(async (receiver) => {
    const [trail, { timeZone }] = [receiver.get(TrailReader), receiver.get(Settings)];
    const named =
      user === undefined ? undefined : await userNamed(receiver.get(Database).reader, user);
    const filter = { ...readPeriod(typed, timeZone, '--'), actor, userId: named?.id };
    const printer = new ListPrinter('items', json);
    let count = 0;
    for await (const page of pagesOf((query) => trail.list({ ...filter, ...query }), PAGE)) {
      for (const entry of page) printer.add(entry, lineOf(entry, timeZone));
      count += page.length;
    }
    printer.end({ count }, [`Found ${counted(count, 'entry', 'entries')}.`]);
    return 0;
  });
}

function lineOf(entry: TrailEntry, timeZone?: string): string {
  const { at, actor, via, action, handler, userId, details, outcome } = entry;
  const facts = Object.entries({ handler, user: userId, ...details }).flatMap(([name, value]) =>
    value === null ? [] : `${name}=${JSON.stringify(value)}`,
  );
  const who = via === 'receiver' ? actor : `${actor} (${via})`;
  return [readableTime(at, timeZone), who, `${action}: ${outcome}`, ...facts].join('  ');
}
