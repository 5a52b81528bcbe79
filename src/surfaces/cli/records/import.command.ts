import { UpdateOrganizationPayload } from '../../../intake/events/organization.payloads.js';
import { toPayload } from '../../../intake/events/payload.js';
import { UpdateUserPayload } from '../../../intake/events/user.payloads.js';
import {
  ImportChecker,
  type ImportRow,
  type RowFault,
} from '../../../intake/recording/import.checker.js';
import { IMPORT_RECORDS } from '../../../operations/actions/record.actions.js';
import { placeOf } from '../../../operations/tables/cell-text.js';
import { KINDS, type Records } from '../../../operations/tables/columns/columns.js';
import { readEntries, type Values } from '../../../operations/tables/read-entries.js';
import type { TableFlags } from '../../../operations/tables/read-file.js';
import { readBytes } from '../../../operations/tables/read-input.js';
import { messageOf, SetupError } from '../../../platform/common/errors.js';
import type { JsonValue } from '../../../platform/common/json.js';
import { printable } from '../../../platform/common/text.js';
import { readSecretFields } from '../../../platform/config/settings.js';
import type { Command } from '../../../records/directory/changes/command.interface.js';
import { keepHeapSmall } from '../keep-heap-small.js';
import { loadSettings } from '../load-settings.js';
import { perform } from '../perform.js';
import { showProgress } from '../progress.js';
import { withReceiver } from '../with-receiver.js';

const PAYLOADS = { users: UpdateUserPayload, organizations: UpdateOrganizationPayload };

interface Result {
  /** With `--dry-run`, how many would be. */
  imported: number;
  /** Their ids were known already. */
  skipped: number;
  faults: RowFault[];
}

interface Flags extends TableFlags {
  dryRun?: boolean;
  json?: boolean;
}

export async function run(records: Records, path: string, flags: Flags): Promise<number> {
  const { dryRun = false, json } = flags;
  keepHeapSmall();
  const { rows, unreadable } = await readRows(records, path, flags);
  const { imported, skipped, faults } = await withReceiver(
    async (receiver): Promise<Result> => {
      const { fresh, faults } = await receiver.get(ImportChecker).check(KINDS[records], rows);
      if (unreadable.length + faults.length > 0)
        return { imported: 0, skipped: 0, faults: [...unreadable, ...faults] };
      if (dryRun) return { imported: fresh.length, skipped: rows.length - fresh.length, faults };
      const stored = await perform(
        receiver,
        IMPORT_RECORDS,
        { records },
        {
          rows: fresh,
          onProgress: (done, step) => showProgress('Imported', done, fresh.length, step),
        },
      );
      return { ...stored, skipped: rows.length - stored.imported - stored.faults.length };
    },
    { mayCreate: true },
  );

  faults.sort((left, right) => left.line - right.line);
  for (const fault of faults) console.error(printable(`${placeOf(fault)}: ${fault.message}`));
  const outcome = `${imported} ${dryRun ? 'to import' : 'imported'}, ${skipped} known already, ${faults.length} with errors`;
  console.log(json ? JSON.stringify({ imported, skipped, dryRun, faults }) : outcome);
  return faults.length > 0 ? 1 : 0;
}

async function readRows(
  records: Records,
  path: string,
  flags: TableFlags,
): Promise<{ rows: ImportRow[]; unreadable: RowFault[] }> {
  const secretFields = loadSettings(readSecretFields);
  const options = { ...flags, records, secretFields, report: console.error };
  const [rows, unreadable]: [ImportRow[], RowFault[]] = [[], []];
  for (const entry of await readEntries(await readBytes(path), options)) {
    const { line, sheet } = entry;
    try {
      if ('fault' in entry) unreadable.push({ line, sheet, message: entry.fault });
      else rows.push({ line, sheet, command: toCommand(entry, records, secretFields) });
    } catch (error) {
      unreadable.push({ line, sheet, message: messageOf(error) });
    }
  }
  return { rows, unreadable };
}

/** A row is held to the rules of the update that would have stored it under its id. */
function toCommand(values: Values, records: Records, secretFields: ReadonlySet<string>): Command {
  const kind = KINDS[records];
  const { createdAt, updatedAt, ...named } = values.fields;
  const { fields, attributes } = toPayload(
    Object.fromEntries([...Object.entries(values.attributes), ...Object.entries(named)]),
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
    imported: Object.assign(timeOf('createdAt', createdAt), timeOf('updatedAt', updatedAt)),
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
