import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Readable, Transaction } from '../../../platform/database/transaction.js';
import { REASONS_TO_SPARE } from '../../leavers/standing.js';

/** Why a replay does not give a leaver to the handler. */
export const LEFT_OUT = {
  ...REASONS_TO_SPARE,
  notSelected: "the handler's `on` does not select their event",
};
export type LeftOutReason = keyof typeof LEFT_OUT;

/**
 * Leavers who are `active` again, whose username an active user has (`usernameTaken`), who are `held`
 * in a mass removal, or whose event the handler's `on` does not select (`notSelected`).
 */
export type LeftOutCounts = Partial<Record<LeftOutReason, number>>;

/** A handler's last backfill, or its last replay. What is done follows from the deliveries that are left. */
@Entity('oneaccess_runs')
export class RunEntity {
  @PrimaryColumn('text')
  handler!: string;

  @PrimaryColumn('text')
  kind!: 'backfill' | 'replay';

  /** Records that are made after this come as live events. */
  @Column('text', { name: 'started_at' })
  startedAt!: string;

  @Column('integer')
  total!: number;

  /** Users are queued a few at a time. */
  @Column('integer')
  unqueued!: number;

  /** The id of the last user that it has queued; null once there are no more. */
  @Column('text', { nullable: true })
  position!: string | null;

  /** By an operator. */
  @Column('integer')
  skipped!: number;

  /** The leavers who have been left out when their turn came. */
  @Column('simple-json', { name: 'left_out' })
  leftOut!: LeftOutCounts;

  /** Those who would have been left out when it was asked for. */
  @Column('simple-json', { name: 'expected_left_out' })
  expectedLeftOut!: LeftOutCounts;

  /** Whether records have been imported since it began, which it may therefore miss. */
  @Column('boolean', { name: 'is_outdated' })
  isOutdated!: boolean;
}

export type Run = Pick<RunEntity, keyof RunEntity>;

export function newRun(handler: string, kind: Run['kind']): Run {
  const counts = { total: 0, unqueued: 0, skipped: 0, leftOut: {}, expectedLeftOut: {} };
  const startedAt = new Date().toISOString();
  return { handler, kind, startedAt, position: null, isOutdated: false, ...counts };
}

export function storedRun(
  { manager }: Readable,
  handler: string,
  kind: Run['kind'],
): Promise<Run | null> {
  return manager.findOneBy(RunEntity, { handler, kind });
}

export async function saveRun(transaction: Transaction, run: Run): Promise<void> {
  await transaction.remove(RunEntity, [run]);
  await transaction.insert(RunEntity, [run]);
}

export async function outdateRuns(transaction: Transaction): Promise<void> {
  await transaction.query('UPDATE oneaccess_runs SET is_outdated = TRUE');
}

export function countLeftOut(
  counts: LeftOutCounts,
  items: readonly { leftOut?: LeftOutReason }[],
): void {
  for (const { leftOut } of items) if (leftOut) counts[leftOut] = (counts[leftOut] ?? 0) + 1;
}
