import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Message } from '../../../platform/common/messages/message.js';
import { BIG_INTEGER, SERIAL } from '../../../platform/database/columns.js';

/** A `failed` delivery has used its attempts. A `held` one waits for the release of a mass removal. */
export const DELIVERY_STATUSES = ['pending', 'failed', 'held'] as const;

export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

/** Why some people were offered by name: a command, or a change of an organization above them. */
export type PushKind = 'push' | 'link' | 'review' | 'move';

/**
 * A `live` delivery carries an event of the journal. The others are offered to a handler on request, and
 * get their event when their turn comes: it shows the leaver if there is one, and otherwise the record.
 */
export type DeliveryKind = 'live' | 'backfill' | 'replay' | PushKind;

/** The account that a person says is a user's. */
export interface LinkTo {
  accountId: string;
  /** Even if it looks like someone else's, or the user's linked account is open. */
  force?: boolean;
  /** It is final. Once the user has left, a retry could pass the check, and close a stranger's account. */
  refusal?: Message;
}

/**
 * The lower goes first. Only a handler that keeps accounts uses the first two. Its deliveries work from
 * the directory as it is by then, so they can come in any order.
 */
export const PRIORITY = { removal: 0, change: 1, live: 2, offered: 3 };

/** The two parts of a handler's queue, which have different rules of order. */
export const TIERS = {
  live: [PRIORITY.removal, PRIORITY.change, PRIORITY.live],
  offered: [PRIORITY.offered],
};
export type Tier = keyof typeof TIERS;

/** The queue's index has the priority before the time, and this lets the database seek a time. */
export const OF_ANY_PRIORITY = `priority IN (${Object.values(PRIORITY).join()})`;

/** It needs nothing but its time. The databases use the queue's index only for a condition in just these words. */
export const IS_SCHEDULED = "status = 'pending' AND waits_for IS NULL";

export function isScheduled({ status, waitsFor }: DeliveryEntity): boolean {
  return status === 'pending' && waitsFor === null;
}

export function offersRecord({ kind, leaver }: DeliveryEntity): boolean {
  return kind !== 'live' && leaver === null;
}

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

  @Column('text')
  kind!: DeliveryKind;

  @Column('integer')
  priority!: number;

  /** The event of a live delivery. */
  @Column({ ...BIG_INTEGER, nullable: true })
  sequence!: number | null;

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

  /** Of a `link` that has yet to be checked against the system. */
  @Column('simple-json', { name: 'link_to', nullable: true })
  linkTo!: LinkTo | null;

  @Column('text')
  status!: DeliveryStatus;

  /** In milliseconds, when it is tried again. Null unless it waits for a time, so that a wrong clock holds up nothing new. */
  @Column({ ...BIG_INTEGER, name: 'due_at', nullable: true })
  dueAt!: number | null;

  /** The delivery that it waits for, whose end makes this one ready again. */
  @Column({ ...BIG_INTEGER, name: 'waits_for', nullable: true })
  waitsFor!: number | null;

  /** How many attempts have failed. */
  @Column('integer')
  attempts!: number;

  /** How many attempts were brought forward. They do not use up the schedule of retries. */
  @Column('integer', { name: 'early_attempts' })
  earlyAttempts!: number;

  /** How many calls were noted before they began and never ended: see `CrashWatch`. */
  @Column('integer')
  deaths!: number;

  /** Why its last attempt failed, or was put off. */
  @Column('simple-json', { name: 'last_error', nullable: true })
  lastError!: Message | null;

  @Column('text', { name: 'created_at' })
  createdAt!: string;
}
