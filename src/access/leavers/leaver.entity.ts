import { Column, Entity, PrimaryColumn } from 'typeorm';
import { BIG_INTEGER } from '../../platform/database/columns.js';
import { isMadeByCheck } from '../../protocol/check-records.js';
import type { JournalEvent, OneAccessEventSource } from '../../records/journal/event.js';

/**
 * What the brake made of a leaver. `counted` is within the limit. Once that is exceeded, those who
 * went before have `passed`, and the rest are `held`: together they are the mass removal.
 */
export type Brake = 'counted' | 'passed' | 'held';

/** One `USER_DEACTIVATED`. It outlives the journal, so it holds as little of the person as it can. */
@Entity('oneaccess_leavers')
export class LeaverEntity {
  /** The time received and then the sequence, so that a stretch of time is a range of ids. */
  @PrimaryColumn('text')
  id!: string;

  @Column(BIG_INTEGER)
  sequence!: number;

  @Column('text', { name: 'user_id' })
  userId!: string;

  /** Null once the user is erased, and for an id that we never had. */
  @Column('text', { nullable: true })
  username!: string | null;

  /** The value of their person attribute. Null once they are erased. */
  @Column('text', { nullable: true })
  person!: string | null;

  @Column('text')
  how!: 'deleted' | 'disabled';

  @Column('text')
  source!: OneAccessEventSource;

  @Column('text', { name: 'sent_at' })
  sentAt!: string;

  @Column('text', { name: 'received_at' })
  receivedAt!: string;

  /** When they were next active, under this record or as a rehire. */
  @Column('text', { name: 'returned_at', nullable: true })
  returnedAt!: string | null;

  /** The id of the record under which they last came back. */
  @Column('text', { name: 'returned_as', nullable: true })
  returnedAs!: string | null;

  /** Null if the brake did not count them, and after a release. */
  @Column('text', { nullable: true })
  brake!: Brake | null;

  /** The primary organization that they left, kept only while they are held. */
  @Column('text', { name: 'organization_id', nullable: true })
  organizationId!: string | null;
}

/** The id of an event's entry in the ledger, or null if the event is not a leaver's. */
export function leaverIdOf(event: JournalEvent): string | null {
  const { transitions, previous, receivedAt, sequence } = event;
  if (!transitions.includes('USER_DEACTIVATED') || isMadeByCheck(previous)) return null;
  return `${receivedAt} ${String(sequence).padStart(16, '0')}`;
}

/** Whether an event takes access away. The delete of someone who is disabled does, but makes no entry. */
export function isRemoval(event: JournalEvent): boolean {
  return event.type === 'DELETE_USER' || event.transitions.includes('USER_DEACTIVATED');
}

/** SQL for whether `entry` is its person's last: someone may leave, come back and leave again. */
export const IS_LAST_ENTRY = `NOT EXISTS (
  SELECT 1 FROM oneaccess_leavers later WHERE later.user_id = entry.user_id AND later.id > entry.id)`;

/** SQL for whether `entry`'s own record has not been active since. */
export const IS_STILL_AWAY = "COALESCE(entry.returned_as, '') <> entry.user_id";

/** SQL for whether a user has left, and is not back. */
export function hasLeft(userId: string): string {
  return `EXISTS (SELECT 1 FROM oneaccess_leavers entry WHERE entry.user_id = ${userId} AND ${IS_STILL_AWAY})`;
}
