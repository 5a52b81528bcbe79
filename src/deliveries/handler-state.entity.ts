import { Column, Entity, PrimaryColumn } from 'typeorm';
import { BIG_INTEGER } from '../database/columns.js';
import type { Transaction } from '../database/transaction.js';

/** What every replica must know about one after-commit handler. */
@Entity('oneaccess_handlers')
export class HandlerStateEntity {
  /** The handler's name. */
  @PrimaryColumn('text')
  id!: string;

  @Column('text', { name: 'paused_reason', nullable: true })
  pausedReason!: string | null;

  /** In milliseconds: its target has asked to be left alone until then. */
  @Column({ ...BIG_INTEGER, name: 'held_until', nullable: true })
  heldUntil!: number | null;

  /** When its last backfill was asked for. Records made since come as live events. */
  @Column('text', { name: 'backfill_at', nullable: true })
  backfillAt!: string | null;

  @Column('integer', { name: 'backfill_total', nullable: true })
  backfillTotal!: number | null;

  @Column('integer', { name: 'backfill_unqueued', nullable: true })
  backfillUnqueued!: number | null;

  /** The id of the last user that was queued; null once there are no more. */
  @Column('text', { name: 'backfill_position', nullable: true })
  backfillPosition!: string | null;
}

/** Gives a handler its row. True if it had none. */
export async function addState(transaction: Transaction, id: string): Promise<boolean> {
  const added = await transaction.insert(
    HandlerStateEntity,
    [{ id }],
    'ON CONFLICT DO NOTHING RETURNING id',
  );
  return added.length > 0;
}

export async function saveState(
  transaction: Transaction,
  id: string,
  changes: Partial<HandlerStateEntity>,
): Promise<void> {
  await addState(transaction, id);
  await transaction.update(HandlerStateEntity, { id }, changes);
}
