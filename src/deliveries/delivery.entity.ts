import { Column, Entity, PrimaryColumn } from 'typeorm';
import { BIG_INTEGER, SERIAL } from '../database/columns.js';

export const DELIVERY_STATUSES = ['pending', 'failed'] as const;

export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

export const NEW_DELIVERY = { status: 'pending', attempts: 0, deaths: 0, dueAt: 0 } as const;

/** The `sequence` of a backfill's delivery. It has no event in the journal, but is made when it runs. */
export const BACKFILL = 0;

/** @param kind A record's noun, or an event type that touches no record. */
export function laneOf(kind: string, id = ''): string {
  return `${kind}:${id}`;
}

/** One event that one after-commit handler has yet to finish. Success deletes the row. */
@Entity('oneaccess_deliveries')
export class DeliveryEntity {
  /** Grows in journal order. */
  @PrimaryColumn(SERIAL)
  id!: number;

  @Column('text')
  handler!: string;

  @Column(BIG_INTEGER)
  sequence!: number;

  /** The event's record. A handler's deliveries in one lane run strictly in order. */
  @Column('text')
  lane!: string;

  /** The lane of the record whose username or code this event takes over. That one goes first. */
  @Column('text', { name: 'after_lane', nullable: true })
  afterLane!: string | null;

  /** The delivery whose end puts this one back in the queue. */
  @Column({ ...BIG_INTEGER, name: 'held_behind', nullable: true })
  heldBehind!: number | null;

  @Column('text')
  status!: DeliveryStatus;

  /** How many attempts have failed. */
  @Column('integer')
  attempts!: number;

  /** How many calls were noted before they began and never ended: see `CrashWatch`. */
  @Column('integer')
  deaths!: number;

  /**
   * In milliseconds. It is 0 before the first attempt, which puts new deliveries in journal order,
   * and null while the delivery is failed or is held behind an earlier one.
   */
  @Column({ ...BIG_INTEGER, name: 'due_at', nullable: true })
  dueAt!: number | null;

  @Column('text', { name: 'last_error', nullable: true })
  lastError!: string | null;

  @Column('text', { name: 'created_at' })
  createdAt!: string;
}
