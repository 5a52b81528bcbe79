// The console loads this file too, so it imports only types.
import type { Message } from '../../../platform/common/messages/message.js';

/** Of each kind, here and in reconciliation's report. The commands have them all. */
export const MAX_STORED_FINDINGS = 1000;

/** The most urgent first, each with the message that says what to do. */
const ADVICE = {
  leaver: { code: 'foundLeaver' },
  conflict: { code: 'foundConflict' },
  orphan: { code: 'foundOrphan' },
  unwanted: { code: 'foundUnwanted' },
  'extra-group': { code: 'foundExtraGroup' },
  missing: { code: 'foundMissing' },
  'missing-group': { code: 'foundMissingGroup' },
  locked: { code: 'foundLocked' },
} as const satisfies Record<string, Message>;

export type FindingKind = keyof typeof ADVICE;

export const FINDING_KINDS = Object.keys(ADVICE) as FindingKind[];

export interface Finding {
  kind: FindingKind;
  /** The account's, or the one that it would get. */
  username: string;
  accountId: string | number | null;
  userId: string | null;
  /** Of an `extra-group` or a `missing-group`. */
  group?: string;
  /** Of a `conflict`: why, and the account. */
  conflict?: Message;
  /** Present once a person has had its delivery queued, or the account closed. */
  applied?: true;
}

export interface ReviewReport {
  /** Null for a file. */
  handler: string | null;
  at: string;
  /** How many the system has, open or closed. */
  accounts: number;
  /** The findings that were not applied. */
  open: number;
  /** The same, by kind. */
  counts: Record<FindingKind, number>;
  findings: Finding[];
  /** The ids of the accounts that have no usable username. A closed one is no finding. */
  nameless: (string | number)[];
  /** How many leavers' deliveries to the handler are still open. The review passes over those that are pending. */
  closingsToCome: number;
  /** For how many people `apply` takes something away, and for how many it gives, without `force`. */
  applyLimit: number;
}

export function toReport(
  handler: string | null,
  accounts: number,
  findings: Finding[],
): ReviewReport {
  const open = findings.filter(({ applied }) => !applied);
  const counts = FINDING_KINDS.map((kind) => [kind, ofKind(open, kind).length]);
  return {
    handler,
    at: new Date().toISOString(),
    accounts,
    open: open.length,
    counts: Object.fromEntries(counts) as ReviewReport['counts'],
    findings: FINDING_KINDS.flatMap((kind) => ofKind(findings, kind)),
    nameless: [],
    closingsToCome: 0,
    applyLimit: 0,
  };
}

export function adviceOn(kind: FindingKind, { handler }: Pick<ReviewReport, 'handler'>): Message {
  return handler === null ? { code: 'foundInFile' } : ADVICE[kind];
}

export function ofKind(findings: readonly Finding[], ...kinds: FindingKind[]): Finding[] {
  return findings.filter(({ kind }) => kinds.includes(kind));
}

/** What `apply` mends by taking something away, and what by giving it. */
export const TO_TAKE: FindingKind[] = ['leaver', 'unwanted', 'extra-group'];
export const TO_GIVE: FindingKind[] = ['missing', 'missing-group'];

export function usersIn(findings: readonly Finding[]): string[] {
  return [...new Set(findings.flatMap(({ userId }) => userId ?? []))];
}
