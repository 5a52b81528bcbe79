import { Readable } from 'node:stream';
import {
  adviceOn,
  FINDING_KINDS,
  ofKind,
  type ReviewReport,
} from '../../access/accounts/review/report.js';
import { inWords } from '../../platform/common/messages/message.js';
import { toWallClock } from '../../platform/common/time.js';
import type { Rows } from './encode-table.js';

const COLUMNS = ['kind', 'username', 'group', 'accountId', 'userId', 'applied', 'advice'];

export function reviewRows(report: ReviewReport, timeZone = 'UTC'): Rows {
  const { handler, at, accounts, open, findings, nameless, closingsToCome } = report;
  const rows = findings.map((finding) => ({
    ...finding,
    advice: inWords(adviceOn(finding.kind, report)),
  }));
  const heading = [
    ['Review of', handler ?? 'a file'],
    [`Time (${timeZone})`, toWallClock(at, timeZone)],
    ['Accounts', accounts],
    ...FINDING_KINDS.map((kind) => [`Found: ${kind}`, ofKind(findings, kind).length]),
    ['Left open', open],
    ...(closingsToCome > 0 ? [['Closings still to come', closingsToCome]] : []),
    ...(nameless.length > 0 ? [['Accounts without a username', nameless.join(', ')]] : []),
    [],
  ];
  const hasGroups = findings.some(({ group }) => group !== undefined);
  const columns = COLUMNS.filter((name) => name !== 'group' || hasGroups);
  return { columns, rows: Readable.from(rows), heading };
}
