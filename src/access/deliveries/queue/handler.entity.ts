import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Message } from '../../../platform/common/messages/message.js';
import { hasElapsed } from '../../../platform/common/time.js';
import { BIG_INTEGER } from '../../../platform/database/columns.js';
import {
  type Queryable,
  type Readable,
  Transaction,
} from '../../../platform/database/transaction.js';
import type { Handler } from '../../handlers/handler.js';

/** Not less, or many leavers who come one by one would have a failing system called for each. */
const LEAVERS_WAIT_MS = 1000;
/** How often a review shows that it still runs. One that was killed cannot say that it has ended. */
export const REVIEW_PULSE_MS = 5000;

/** A handler's name, and the event types and transitions that it selects. */
export type Subscription = Pick<Handler, 'name' | 'on'> &
  Partial<Pick<Handler, 'keepsAccounts' | 'isInApplication'>>;

/** An after-commit handler. It lasts until an operator retires it, whether or not a replica has it. */
@Entity('oneaccess_handlers')
export class HandlerEntity {
  /** The handler's name. */
  @PrimaryColumn('text')
  id!: string;

  /**
   * The events that it is owed: those that any running replica's code selects, or the last one's.
   * Null until a replica has had it, since a command may know of it first.
   */
  @Column('simple-json', { nullable: true })
  selection!: readonly string[] | null;

  @Column('boolean', { name: 'keeps_accounts', nullable: true })
  keepsAccounts!: boolean | null;

  /** Whether its code is a Nest application's own, so that no command can load it. */
  @Column('boolean', { name: 'in_application', nullable: true })
  isInApplication!: boolean | null;

  /** When a replica last had it. */
  @Column('text', { name: 'seen_at', nullable: true })
  seenAt!: string | null;

  /** Whether something has been left to the review, or mended, since the last one began. */
  @Column('boolean', { name: 'is_review_wanted', nullable: true })
  isReviewWanted!: boolean | null;

  /** In milliseconds, when a review that has not ended last showed that it runs. */
  @Column({ ...BIG_INTEGER, name: 'review_seen_at', nullable: true })
  reviewSeenAt!: number | null;

  /** Why it is paused, if it is. */
  @Column('simple-json', { name: 'paused_by', nullable: true })
  pausedBy!: Message | null;

  /** In milliseconds: it is not called until then. See `Backoff`. */
  @Column({ ...BIG_INTEGER, name: 'backoff_until', nullable: true })
  backoffUntil!: number | null;
}

export async function lastingHandlers(source: Queryable): Promise<Subscription[]> {
  const rows = (await source.query(
    'SELECT id, selection, keeps_accounts FROM oneaccess_handlers WHERE selection IS NOT NULL',
  )) as { id: string; selection: string; keeps_accounts: unknown }[];
  return rows.map((row) => ({
    name: row.id,
    on: JSON.parse(row.selection) as string[],
    keepsAccounts: Boolean(row.keeps_accounts),
  }));
}

export function storedHandler({ manager }: Readable, id: string): Promise<HandlerEntity | null> {
  return manager.findOneBy(HandlerEntity, { id });
}

/** Every handler that has a delivery has a row. */
export async function addHandler(transaction: Transaction, id: string): Promise<void> {
  await transaction.insert(HandlerEntity, [{ id }], 'ON CONFLICT DO NOTHING');
}

/** Changes a handler's row, which it makes if there is none. */
export async function saveHandler(
  transaction: Transaction,
  id: string,
  changes: Partial<HandlerEntity>,
): Promise<void> {
  await addHandler(transaction, id);
  await transaction.update(HandlerEntity, { id }, changes);
}

/** It never shortens a wait, which the system itself may have asked for. */
export async function backOffUntil(
  transaction: Transaction,
  id: string,
  time: number,
): Promise<void> {
  await transaction.query(
    'UPDATE oneaccess_handlers SET backoff_until = ? WHERE id = ? AND COALESCE(backoff_until, 0) < ?',
    [time, id, time],
  );
}

/** The wait may be for failures that have nothing to do with closing an account. */
export async function endBackoffSoon(transaction: Transaction, id: string): Promise<void> {
  const soon = Date.now() + LEAVERS_WAIT_MS;
  await transaction.query(
    'UPDATE oneaccess_handlers SET backoff_until = ? WHERE id = ? AND backoff_until > ?',
    [soon, id, soon],
  );
}

export function noteReviewSeen(
  transaction: Transaction,
  id: string,
  reviewSeenAt: number | null,
): Promise<void> {
  return transaction.update(HandlerEntity, { id }, { reviewSeenAt });
}

export function isReviewRunning(handler: HandlerEntity | undefined): boolean {
  return handler?.reviewSeenAt != null && !hasElapsed(3 * REVIEW_PULSE_MS, handler.reviewSeenAt);
}

/** The id under which the scheduler keeps the time of a handler's last review. */
export function reviewJobOf(name: string): string {
  return `review-turn-${Buffer.from(name).toString('hex')}`;
}
