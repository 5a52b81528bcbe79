import type { Message } from '../../platform/common/messages/message.js';

export interface Finding {
  /** What to do about it. */
  advice: string;
  codedAdvice: Message;
}

export interface LeftoverUser extends Finding {
  id: string;
  username: string;
  name: string | null;
  /** A listed username that looks like this person's new one. Such a user is never disabled. */
  renamedTo?: string;
  /** They became active, or got this username, after the file was saved. That is not open. */
  spared?: true;
  /** True once this run has disabled them. */
  applied?: boolean;
}

export interface DifferingUser extends LeftoverUser {
  fields: string[];
  /** Whether OneAccess has disabled someone who is active here. */
  keepsAccess: boolean;
}

/** A finding of whichever kind. */
export type AnyFinding = Finding &
  Partial<LeftoverUser & DifferingUser> & { code?: string; name: string | null };

export interface Findings {
  users: {
    leftover: LeftoverUser[];
    missing: (Finding & { username: string; name: string | null })[];
    differing: DifferingUser[];
  };
  organizations: {
    leftover: (Finding & { id: string; code: string; name: string; renamedTo?: string })[];
    missing: (Finding & { code: string; name: string | null })[];
    differing: (Finding & { id: string; code: string; name: string; fields: string[] })[];
  };
  /** Active users whose account no person owns in OneAccess. They are not counted as open. */
  orphans: (Finding & { id: string; username: string; name: string | null })[];
}

export interface ReconciliationReport extends Findings {
  at: string;
  source: 'api' | 'file';
  /** How many users this run disabled. */
  applied: number;
  /** How many findings are left. */
  open: number;
  /** How many revocations are still open, so that leavers may have access although the directory is right. */
  closingsToCome: number;
  /** How many users `apply` disables without `force`. */
  applyLimit: number;
  /** Why this run disabled nobody, or not everyone, although it was asked to. */
  refused: string | null;
}

/** Small enough for the overview and the metrics to read often. */
export interface Summary {
  /** Of the last report. */
  at: string | null;
  /** How many findings are left. */
  open: number;
  /** When a comparison last left nothing open. */
  equalAt: string | null;
  /** Why the last run could not compare, or refused to apply. */
  error: string | null;
  codedError: Message | null;
  failedAt: string | null;
}
