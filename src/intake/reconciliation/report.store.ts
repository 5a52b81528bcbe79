import { Injectable } from '@nestjs/common';
import { MAX_STORED_FINDINGS } from '../../access/accounts/review/report.js';
import { applyLimitOf } from '../../access/leavers/apply-limit.js';
import { LeaverReader } from '../../access/leavers/leaver.reader.js';
import { inWords, type Message } from '../../platform/common/messages/message.js';
import { Database } from '../../platform/database/database.js';
import { SharedValue } from '../../platform/database/shared-value.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { tickOff } from '../../records/journal/unfinished-restore.js';
import type { AnyFinding, Findings, ReconciliationReport, Summary } from './report.interface.js';

// Messages are stored as codes alone, and get their words when they are read.
const REPORT = new SharedValue<Omit<ReconciliationReport, 'refused'> & { refused: Message | null }>(
  'reconciliation-report',
);
const SUMMARY = new SharedValue<Omit<Summary, 'error'>>('reconciliation-summary');
const NEVER = { at: null, open: 0, equalAt: null, codedError: null, failedAt: null };

/** The same findings, with each list passed through a function. */
export function mapLists(
  findings: Findings,
  change: <T extends AnyFinding>(list: T[]) => T[],
): Findings {
  const { users, organizations: groups, orphans } = findings;
  return {
    users: {
      leftover: change(users.leftover),
      missing: change(users.missing),
      differing: change(users.differing),
    },
    organizations: {
      leftover: change(groups.leftover),
      missing: change(groups.missing),
      differing: change(groups.differing),
    },
    orphans: change(orphans),
  };
}

/** The last report, and how the last run went. */
@Injectable()
export class ReportStore {
  constructor(
    private readonly database: Database,
    private readonly leavers: LeaverReader,
  ) {}

  async summary(): Promise<Summary> {
    const stored = (await SUMMARY.read(this.database.reader)) ?? NEVER;
    return { ...stored, error: stored.codedError && inWords(stored.codedError) };
  }

  /** Undefined if no run has ended yet. It has no findings if none has succeeded. */
  async last(): Promise<(Partial<Omit<ReconciliationReport, 'at'>> & Summary) | undefined> {
    const [summary, report] = [await this.summary(), await REPORT.read(this.database.reader)];
    if (!report) return summary.failedAt ? summary : undefined;
    const findings = mapLists(report, (list) =>
      list.map((one) => Object.assign(one, { advice: inWords(one.codedAdvice) })),
    );
    return {
      ...{ applyLimit: applyLimitOf(0) },
      ...report,
      ...findings,
      closingsToCome: await this.leavers.countOpenRevocations(),
      refused: report.refused && inWords(report.refused),
      ...summary,
    };
  }

  /** @param asOf The time for which the report speaks. */
  save(report: ReconciliationReport, codedError: Message | null, asOf = report.at): Promise<void> {
    const { at, open, refused } = report;
    return this.database.write(async (transaction) => {
      await REPORT.write(transaction, {
        ...report,
        ...mapLists(report, (list) =>
          list.slice(0, MAX_STORED_FINDINGS).map((one) => ({ ...one, advice: undefined })),
        ),
        refused: codedError,
      });
      const equalAt = (await SUMMARY.read(transaction))?.equalAt ?? '';
      await revise(transaction, {
        at,
        open,
        codedError,
        failedAt: refused && at,
        ...(open === 0 && (asOf === at || asOf > equalAt) && { equalAt: asOf }),
      });
      if (open > 0) return;
      // We cannot see a full sync, but a comparison that leaves nothing open shows its effect.
      await tickOff(
        transaction,
        ({ name }, { restoredAt }) => name === 'reconcile' && asOf > restoredAt,
      );
    });
  }

  saveFailure(codedError: Message): Promise<void> {
    return this.database.write((transaction) =>
      revise(transaction, {
        codedError,
        failedAt: new Date().toISOString(),
      }),
    );
  }
}

/** Takes a user out of the stored report. */
export async function forgetInReport(
  transaction: Transaction,
  id: string,
  usernames: readonly string[],
): Promise<void> {
  const report = await REPORT.read(transaction);
  if (!report) return;
  const isOther = (finding: AnyFinding): boolean =>
    finding.username === undefined ||
    (finding.id ? finding.id !== id : !usernames.includes(finding.username));
  for (const user of [...report.users.leftover, ...report.users.differing])
    if (usernames.includes(user.renamedTo ?? '')) delete user.renamedTo;
  await REPORT.write(transaction, {
    ...report,
    ...mapLists(report, (list) => list.filter(isOther)),
  });
}

async function revise(transaction: Transaction, changes: Partial<Summary>): Promise<void> {
  await SUMMARY.write(transaction, { ...NEVER, ...(await SUMMARY.read(transaction)), ...changes });
}
