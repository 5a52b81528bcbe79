import { Column, Entity, PrimaryColumn } from 'typeorm';
import { BIG_INTEGER, SERIAL } from '../database/columns.js';

export const DELIVERY_STATUSES = ['pending', 'failed'] as const;

export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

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

  @Column('text')
  status!: DeliveryStatus;

  /** How many attempts have failed. */
  @Column('integer')
  attempts!: number;

  /**
   * In milliseconds. It is 0 before the first attempt, which puts new deliveries in journal order,
   * and null while the delivery is failed or is held behind an earlier one in its lane.
   */
  @Column({ ...BIG_INTEGER, name: 'due_at', nullable: true })
  dueAt!: number | null;

  @Column('text', { name: 'last_error', nullable: true })
  lastError!: string | null;

  @Column('text', { name: 'created_at' })
  createdAt!: string;
}
