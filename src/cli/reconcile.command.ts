import { SetupError } from '../common/errors.js';
import { printable } from '../common/text.js';
import type { AnyFinding, Report } from '../journal/report.interface.js';
import type { ListingSource } from '../reconciliation/listing.interface.js';
import { Reconciler } from '../reconciliation/reconciler.js';
import { showProgress } from './progress.js';
import { readBytes } from './read-input.js';
import { rowsOf } from './tables/read-rows.js';
import { readUsernames } from './tables/read-usernames.js';
import { withReceiver } from './with-receiver.js';

/** Of each kind. `--json` has them all. */
const FINDINGS_SHOWN = 100;

interface Flags {
  file?: string;
  column?: string;
  apply?: boolean;
  force?: boolean;
  json?: boolean;
}

export async function run({ file, column, apply, force, json }: Flags): Promise<number> {
  if (column !== undefined && file === undefined) throw new SetupError('--column needs --file.');
  if (force && !apply) throw new SetupError('--force needs --apply.');
  const listed = file === undefined ? undefined : await fileSource(file, column);
  const report = await withReceiver((receiver) => {
    const reconciler = receiver.get(Reconciler);
    const source =
      listed ??
      reconciler.apiSource(undefined, (list, read, total) => {
        if (process.stderr.isTTY) showProgress(`Read ${list}:`, read, total);
      });
    return reconciler.run(source, { apply, force });
  });
  console.log(json ? JSON.stringify(report) : describe(report));
  if (report.refused) console.error(report.refused);
  return report.refused ? 1 : report.open > 0 ? 2 : 0;
}

async function fileSource(path: string, column?: string): Promise<ListingSource> {
  const usernames = readUsernames(await rowsOf(await readBytes(path)), column);
  return {
    kind: 'file',
    read: () => Promise.resolve({ users: new Map(usernames.map((name) => [name, {}])) }),
  };
}

function describe({ users, organizations, orphans, applied, open }: Report): string {
  const sections: Record<string, AnyFinding[]> = {
    'Leftover users': users.leftover,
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
  return [...lines, `${applied} disabled, ${open} left open`].map(printable).join('\n');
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
