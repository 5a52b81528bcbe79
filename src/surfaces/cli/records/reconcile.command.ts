import type { OnListProgress } from '../../../intake/reconciliation/reconciler.js';
import type {
  AnyFinding,
  ReconciliationReport,
} from '../../../intake/reconciliation/report.interface.js';
import { RECONCILE } from '../../../operations/actions/record.actions.js';
import { changedAt } from '../../../operations/tables/read-input.js';
import { printable } from '../../../platform/common/text.js';
import { DirectoryService } from '../../../records/directory/directory.service.js';
import { describeClosings } from '../deliveries/closings-text.js';
import { perform } from '../perform.js';
import { showProgress } from '../progress.js';
import { withReceiver } from '../with-receiver.js';
import { type FileFlags, fileSource, readList } from './file-source.js';

/** Of each kind. `--json` has them all. */
const FINDINGS_SHOWN = 100;

interface Flags extends FileFlags {
  apply?: boolean;
  force?: boolean;
  json?: boolean;
}

export async function run({ apply, force, json, ...flags }: Flags): Promise<number> {
  // Before it is read, so that a save in between cannot make old content look new.
  const savedAt = flags.file === undefined ? undefined : changedAt(flags.file).toISOString();
  const list = await readList(flags);
  const report = await withReceiver(async (receiver) => {
    const mustMatch = Boolean(apply && !force);
    const source = list && {
      ...(await fileSource(list, receiver.get(DirectoryService), mustMatch)),
      savedAt,
    };
    const onProgress: OnListProgress = (name, read, total) => {
      if (process.stderr.isTTY) showProgress(`Read ${name}:`, read, total);
    };
    return perform(receiver, RECONCILE, { apply, force }, { source, onProgress });
  });
  console.log(json ? JSON.stringify(report) : describe(report));
  if (report.refused) console.error(report.refused);
  return report.refused ? 1 : report.open > 0 ? 2 : 0;
}

function describe({
  users,
  organizations,
  orphans,
  applied,
  open,
  closingsToCome,
}: ReconciliationReport): string {
  const spared = users.leftover.filter((user) => user.spared);
  const sections: Record<string, AnyFinding[]> = {
    'Leftover users': users.leftover.filter((user) => !user.spared),
    'Spared users': spared,
    'Differing users': users.differing,
    'Missing users': users.missing,
    'Orphan accounts': orphans,
    'Leftover organizations': organizations.leftover,
    'Differing organizations': organizations.differing,
    'Missing organizations': organizations.missing,
  };
  const lines = Object.entries(sections).flatMap(([title, findings]) => {
    if (findings.length === 0) return [];
    const shown = findings.slice(0, FINDINGS_SHOWN);
    const groups = [...new Set(shown.map(({ advice }) => advice))].flatMap((advice) => [
      `  ${advice}`,
      ...shown.filter((finding) => finding.advice === advice).map(lineOf),
    ]);
    const more = findings.length > shown.length ? ['  ... and more: see --json'] : [];
    return [`${title} (${findings.length})`, ...groups, ...more, ''];
  });
  const alsoSpared = spared.length > 0 ? `${spared.length} spared, ` : '';
  return [
    ...lines,
    `${applied} disabled, ${alsoSpared}${open} left open`,
    ...describeClosings(closingsToCome),
  ]
    .map(printable)
    .join('\n');
}

function lineOf({ id, username, code, name, fields, renamedTo }: AnyFinding): string {
  const parts = [
    username ?? code,
    name,
    id && `id ${id}`,
    fields && `differs in ${fields.join(', ')}`,
    renamedTo && `now ${renamedTo}?`,
  ];
  return `    ${parts.filter(Boolean).join('  ')}`;
}
