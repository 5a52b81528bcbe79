import { Column, Entity, PrimaryColumn } from 'typeorm';
import { inWords, type Message } from '../../../platform/common/messages/message.js';
import { BIG_INTEGER } from '../../../platform/database/columns.js';
import {
  type Queryable,
  type Readable,
  Transaction,
} from '../../../platform/database/transaction.js';
import type { Handler } from '../../handlers/handler.js';
import { REASONS_TO_SPARE } from '../../leavers/standing.js';

/** A handler's name, and the event types and transitions that it selects. */
export type Subscription = Pick<Handler, 'name' | 'on'> & Partial<Pick<Handler, 'keepsAccounts'>>;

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

export interface Replay {
  startedAt: string;
  total: number;
  /** Those who have been left out when their turn came. */
  leftOut: LeftOutCounts;
  /** Those who would have been left out when it was asked for. */
  expectedLeftOut: LeftOutCounts;
  /** By an operator. */
  skipped?: number;
}

/** An after-commit handler. It lasts until an operator retires it, whether or not a replica has it. */
@Entity('oneaccess_handlers')
export class HandlerEntity {
  /** The handler's name. */
  @PrimaryColumn('text')
  id!: string;

  /**
   * The events that it is owed: those that any running replica's code selects, or the last one's.
   * Null for a handler that was removed under a release in which handlers did not last.
   */
  @Column('simple-json', { nullable: true })
  selection!: readonly string[] | null;

  @Column('boolean', { name: 'keeps_accounts', nullable: true })
  keepsAccounts!: boolean | null;

  /** When a replica last had it. */
  @Column('text', { name: 'seen_at', nullable: true })
  seenAt!: string | null;

  @Column('text', { name: 'paused_reason', nullable: true })
  pausedReason!: string | null;

  /** It counts only beside a `pausedReason`, since release 0.3.0 resumes without clearing it. */
  @Column('simple-json', { name: 'coded_paused_reason', nullable: true })
  codedPausedReason!: Message | null;

  /** In milliseconds: its target has asked to be left alone until then. */
  @Column({ ...BIG_INTEGER, name: 'held_until', nullable: true })
  backoffUntil!: number | null;

  /** When its last backfill was asked for. Records made since come as live events. */
  @Column('text', { name: 'backfill_at', nullable: true })
  backfillAt!: string | null;

  @Column('integer', { name: 'backfill_total', nullable: true })
  backfillTotal!: number | null;

  @Column('integer', { name: 'backfill_unqueued', nullable: true })
  backfillUnqueued!: number | null;

  @Column('integer', { name: 'backfill_skipped', nullable: true })
  backfillSkipped!: number | null;

  /** The id of the last user that the backfill has queued; null once there are no more. */
  @Column('text', { name: 'backfill_position', nullable: true })
  backfillPosition!: string | null;

  /** When records were imported since that backfill began, which it may therefore miss. */
  @Column('text', { name: 'imported_at', nullable: true })
  importedAt!: string | null;

  /** Its last replay of leavers. */
  @Column('simple-json', { nullable: true })
  replay!: Replay | null;
}

export async function lastingHandlers(source: Queryable): Promise<Subscription[]> {
  const rows = (await source.query(
    'SELECT id, selection FROM oneaccess_handlers WHERE selection IS NOT NULL',
  )) as { id: string; selection: string }[];
  return rows.map(({ id, selection }) => ({ name: id, on: JSON.parse(selection) as string[] }));
}

export function countLeftOut(
  counts: LeftOutCounts,
  items: readonly { leftOut?: LeftOutReason }[],
): void {
  for (const { leftOut } of items) if (leftOut) counts[leftOut] = (counts[leftOut] ?? 0) + 1;
}

/** The changes that pause a handler. */
export function pausedBy(reason: Message): Partial<HandlerEntity> {
  return { pausedReason: inWords(reason), codedPausedReason: reason };
}

export function storedHandler({ manager }: Readable, id: string): Promise<HandlerEntity | null> {
  return manager.findOneBy(HandlerEntity, { id });
}

/** Changes a handler's row, which it makes if there is none. */
export async function saveHandler(
  transaction: Transaction,
  id: string,
  changes: Partial<HandlerEntity>,
): Promise<void> {
  await transaction.insert(HandlerEntity, [{ id }], 'ON CONFLICT DO NOTHING');
  await transaction.update(HandlerEntity, { id }, changes);
}
