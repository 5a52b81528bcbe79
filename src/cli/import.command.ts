import { messageOf, SetupError } from '../common/errors.js';
import type { JsonValue } from '../common/json.js';
import { printable } from '../common/text.js';
import { Settings } from '../config/settings.js';
import type { Command } from '../directory/command.interface.js';
import { UpdateOrganizationPayload } from '../events/organization.payloads.js';
import { toPayload } from '../events/payload.js';
import { UpdateUserPayload } from '../events/user.payloads.js';
import { Importer, type ImportRow, type RowFault } from '../recording/importer.js';
import { showProgress } from './progress.js';
import { readBytes } from './read-input.js';
import { KINDS, type Records } from './tables/columns.js';
import { entriesOf, type Entry } from './tables/read-entries.js';
import { withReceiver } from './with-receiver.js';

const PAYLOADS = { users: UpdateUserPayload, organizations: UpdateOrganizationPayload };

interface Result {
  /** With `--dry-run`, how many would be. */
  imported: number;
  /** Their ids were known already. */
  skipped: number;
  faults: RowFault[];
}

export async function run(
  records: Records,
  path: string,
  { dryRun = false, json }: { dryRun?: boolean; json?: boolean },
): Promise<number> {
  const entries = await entriesOf(await readBytes(path), records);
  const { imported, skipped, faults } = await withReceiver(
    async (receiver): Promise<Result> => {
      const importer = receiver.get(Importer);
      const { rows, unreadable } = toRows(entries.splice(0), records, receiver.get(Settings));
      const { fresh, faults } = await importer.check(KINDS[records], rows);
      if (unreadable.length + faults.length > 0)
        return { imported: 0, skipped: 0, faults: [...unreadable, ...faults] };
      if (dryRun) return { imported: fresh.length, skipped: rows.length - fresh.length, faults };
      const stored = await importer.store(fresh, (done, step) =>
        showProgress('Imported', done, fresh.length, step),
      );
      return { ...stored, skipped: rows.length - stored.imported - stored.faults.length };
    },
    { mayCreate: true },
  );

  faults.sort((left, right) => left.line - right.line);
  for (const { line, message } of faults) console.error(printable(`Row ${line}: ${message}`));
  const outcome = `${imported} ${dryRun ? 'to import' : 'imported'}, ${skipped} known already, ${faults.length} at fault`;
  console.log(json ? JSON.stringify({ imported, skipped, dryRun, faults }) : outcome);
  return faults.length > 0 ? 1 : 0;
}

function toRows(
  entries: Entry[],
  records: Records,
  { secretFields }: Settings,
): { rows: ImportRow[]; unreadable: RowFault[] } {
  const [rows, unreadable]: [ImportRow[], RowFault[]] = [[], []];
  for (const entry of entries) {
    try {
      rows.push({ line: entry.line, command: toCommand(entry, records, secretFields) });
    } catch (error) {
      unreadable.push({ line: entry.line, message: messageOf(error) });
    }
  }
  return { rows, unreadable };
}

/** A row is held to the rules of the update that would have stored it under its id. */
function toCommand(entry: Entry, records: Records, secretFields: ReadonlySet<string>): Command {
  const kind = KINDS[records];
  const {
    fields: { createdAt, updatedAt, ...named },
    attributes: others,
  } = entry.read();
  const { fields, attributes } = toPayload(
    { ...others, ...named },
    PAYLOADS[records],
    secretFields,
  );
  const required = kind.required as string;
  if (!(fields as Record<string, unknown>)[required])
    throw new SetupError(`${required} is required`);
  return {
    kind,
    action: 'update',
    fields,
    attributes,
    imported: { ...timeOf('createdAt', createdAt), ...timeOf('updatedAt', updatedAt) },
  };
}

/** A time with no zone would be a guess, so the record then gets the time of the import. */
function timeOf(name: string, value: JsonValue | undefined): Record<string, string> {
  const hasZone =
    typeof value === 'string' && /^\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-]\d\d(:?\d\d)?)$/.test(value);
  const time = hasZone ? Date.parse(value) : NaN;
  // Never ahead of our clock, or a backfill would take the record for one made after it began.
  return Number.isNaN(time) ? {} : { [name]: new Date(Math.min(time, Date.now())).toISOString() };
}
