import { Column, Entity, PrimaryColumn } from 'typeorm';
import { BIG_INTEGER, SERIAL } from '../../../platform/database/columns.js';

/** A `failed` delivery has used its attempts. A `held` one waits for the release of a mass removal. */
export const DELIVERY_STATUSES = ['pending', 'failed', 'held'] as const;

export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

/**
 * A `live` delivery carries an event of the journal. The others are offered to a handler on request,
 * and get their event when their turn comes: a `backfill` shows a record, and a `replay` a leaver.
 */
export type DeliveryKind = 'live' | 'backfill' | 'replay';

/** Why some people were offered by name: a command, or the move of an organization above them. */
export type PushCause = 'push' | 'link' | 'review' | 'move';

/** Live deliveries go before offered ones. */
export type Priority = 'live' | 'offered';

/** The `sequence` of an offered delivery, whose event is not in the journal. */
export const NO_EVENT = 0;

/** The `dueAt` of a delivery that may start at once. A time of a retry is greater than both. */
export const READY: Record<Priority, number> = { live: 0, offered: 1 };

export function kindOf({ sequence, leaver }: DeliveryEntity): DeliveryKind {
  if (sequence !== NO_EVENT) return 'live';
  return leaver === null ? 'backfill' : 'replay';
}

/** The same in SQL, for the innermost table of a query. A push is no part of a backfill or a replay. */
export const IS: Record<DeliveryKind | Priority, string> = {
  live: `sequence <> ${NO_EVENT}`,
  offered: `sequence = ${NO_EVENT}`,
  backfill: `sequence = ${NO_EVENT} AND leaver IS NULL AND cause IS NULL`,
  replay: `sequence = ${NO_EVENT} AND leaver IS NOT NULL AND cause IS NULL`,
};

/** A `failing` delivery is a pending one that has had a failed attempt. */
export const IS_FAILING = "status = 'pending' AND attempts > 0";

/** One event that one after-commit handler has yet to finish. The row is deleted when that ends. */
@Entity('oneaccess_deliveries')
export class DeliveryEntity {
  /** Grows in journal order. */
  @PrimaryColumn(SERIAL)
  id!: number;

  @Column('text')
  handler!: string;

  @Column(BIG_INTEGER)
  sequence!: number;

  /** The event's record, such as `user:42`. This and the next three decide the order: see order.ts. */
  @Column('text')
  lane!: string;

  /** The username or code that the record had before the event, such as `username:li`. */
  @Column('text', { name: 'had_key', nullable: true })
  hadKey!: string | null;

  /** The username or code that the event takes into use. */
  @Column('text', { name: 'takes_key', nullable: true })
  takesKey!: string | null;

  /** The lane of another record that goes first, such as the parent of a backfilled organization. */
  @Column('text', { name: 'after_lane', nullable: true })
  afterLane!: string | null;

  /** The entry in the ledger of leavers that it answers for. */
  @Column('text', { nullable: true })
  leaver!: string | null;

  @Column('text', { nullable: true })
  cause!: PushCause | null;

  @Column('text')
  status!: DeliveryStatus;

  /** `READY`, or the time of its retry in milliseconds. Null while it is not pending, or waits. */
  @Column({ ...BIG_INTEGER, name: 'due_at', nullable: true })
  dueAt!: number | null;

  /** The delivery that it waits for, whose end makes this one ready again. */
  @Column({ ...BIG_INTEGER, name: 'held_behind', nullable: true })
  waitsFor!: number | null;

  /** How many attempts have failed. */
  @Column('integer')
  attempts!: number;

  /** How many attempts were brought forward. They do not use up the schedule of retries. */
  @Column('integer', { name: 'early_attempts', nullable: true })
  earlyAttempts!: number | null;

  /** How many calls were noted before they began and never ended: see `CrashWatch`. */
  @Column('integer')
  deaths!: number;

  @Column('text', { name: 'last_error', nullable: true })
  lastError!: string | null;

  @Column('text', { name: 'created_at' })
  createdAt!: string;
}
