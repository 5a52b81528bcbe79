import { People } from '../../../access/accounts/people.js';
import {
  adviceOn,
  type Finding,
  FINDING_KINDS,
  ofKind,
  type ReviewReport,
  toReport,
} from '../../../access/accounts/review/report.js';
import { reviewUsernames } from '../../../access/accounts/review/review-usernames.js';
import type { ReviewOptions, ReviewOutcome } from '../../../access/accounts/review/reviewer.js';
import { isSameText } from '../../../access/handlers/account-system.js';
import { REVIEW_ACCOUNTS } from '../../../operations/actions/handler.actions.js';
import type { UsernameList } from '../../../operations/tables/read-usernames.js';
import { reviewRows } from '../../../operations/tables/review-rows.js';
import { type Destination, formatOf, writeTable } from '../../../operations/tables/write-table.js';
import { SetupError } from '../../../platform/common/errors.js';
import { inWords } from '../../../platform/common/messages/message.js';
import { counted, printable } from '../../../platform/common/text.js';
import { readTimeZone } from '../../../platform/config/settings.js';
import { describeClosings } from '../deliveries/closings-text.js';
import { keepHeapSmall } from '../keep-heap-small.js';
import { loadSettings } from '../load-settings.js';
import { act } from '../perform.js';
import { type FileFlags, readList } from '../records/file-source.js';
import { withReceiver } from '../with-receiver.js';

interface Flags extends ReviewOptions, FileFlags, Destination {
  ignore?: string[];
  json?: boolean;
}

export async function run(name: string | undefined, flags: Flags): Promise<number> {
  const { apply, force, close, file, ignore, format, output, json } = flags;
  if (!name === !file) throw new SetupError("Give review either a handler's name or --file.");
  if (file && (apply ?? force ?? close))
    throw new SetupError('--file only reports. --apply and --close need a handler.');
  if (name && ignore)
    throw new SetupError(
      '--ignore needs --file. For a handler, list the username in its `ignore`.',
    );
  if (format && !output && (json ?? (format === 'xlsx' && process.stdout.isTTY)))
    throw new SetupError('This --format needs --output.');

  const list = await readList({ ...flags, orEmails: true });
  const { report, refusal, isUnresolved } = await (list
    ? reviewFile(list, flags)
    : reviewHandler(name as string, flags));
  if (format ?? output) {
    const destination = { output, format: formatOf(flags) === 'xlsx' ? 'xlsx' : 'csv' } as const;
    await writeTable(reviewRows(report, loadSettings(readTimeZone)), destination);
  }
  if (output ?? !format) console.log(json ? JSON.stringify(report) : describe(report));
  if (refusal) console.error(printable(inWords(refusal)));
  return refusal ? 1 : isUnresolved ? 2 : 0;
}

function reviewHandler(name: string, { apply, force, close }: Flags): Promise<ReviewOutcome> {
  keepHeapSmall();
  return act(REVIEW_ACCOUNTS, { name, apply, force, close });
}

async function reviewFile(
  { active, inactive }: UsernameList,
  { ignore = [] }: Flags,
): Promise<ReviewOutcome> {
  if (active.size + inactive.size === 0)
    throw new SetupError(inWords({ code: 'listEmpty', list: 'accounts' }));
  const { accounts, findings } = await withReceiver((receiver) =>
    reviewUsernames(active.values(), inactive, receiver.get(People)),
  );
  const shown = findings.filter(
    ({ username }) => !ignore.some((name) => isSameText(name, username)),
  );
  return { report: toReport(null, accounts, shown), isUnresolved: shown.length > 0 };
}

function describe(report: ReviewReport): string {
  const { accounts, open, findings, nameless, closingsToCome } = report;
  const lines = FINDING_KINDS.flatMap((kind) => {
    const own = ofKind(findings, kind);
    const advice = inWords(adviceOn(kind, report));
    return own.length > 0 ? [`${kind} (${own.length})`, `  ${advice}`, ...own.map(lineOf), ''] : [];
  });
  const total = `Reviewed ${counted(accounts, 'account')}: ${counted(findings.length, 'finding')}, ${open} left open.`;
  const unnamed =
    nameless.length > 0
      ? [`These accounts have no usable username: ${nameless.join(', ')}`, '']
      : [];
  return [...lines, ...unnamed, total, ...describeClosings(closingsToCome)]
    .map(printable)
    .join('\n');
}

function lineOf({ username, group, accountId, userId, applied }: Finding): string {
  const parts = [
    username,
    group && `group ${group}`,
    accountId !== null && `account ${accountId}`,
    userId && `user ${userId}`,
  ];
  return `    ${[...parts, applied && '(applied)'].filter(Boolean).join('  ')}`;
}
