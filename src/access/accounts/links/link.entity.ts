import { Column, Entity, PrimaryColumn } from 'typeorm';
import { BIG_INTEGER } from '../../../platform/database/columns.js';

/** Which account of one handler's system is a user's. It outlasts their leaving. */
@Entity('oneaccess_links')
export class LinkEntity {
  @PrimaryColumn('text')
  handler!: string;

  @PrimaryColumn('text', { name: 'user_id' })
  userId!: string;

  /** Null while the account is being made. */
  @Column('text', { name: 'account_id', nullable: true })
  accountId!: string | null;

  /** How the system gave the id. Null until it has shown the account. */
  @Column('boolean', { name: 'has_numeric_id', nullable: true })
  hasNumericId!: boolean | null;

  /** Noted, in lower case, before a create. An account of this name may be the one that it made. */
  @Column('text', { name: 'claimed_name', nullable: true })
  claimedName!: string | null;

  /** The account's, when it was last seen. This and the next three are null once the user is erased. */
  @Column('text', { nullable: true })
  username!: string | null;

  @Column('text', { nullable: true })
  email!: string | null;

  @Column('text', { nullable: true })
  person!: string | null;

  /** As the last delivery left them. Null for a handler that keeps no groups. */
  @Column('simple-json', { name: 'group_names', nullable: true })
  groups!: string[] | null;

  /** Stands in for the username of someone who is erased. It tells no more than the account's id does. */
  @Column('text', { name: 'username_digest', nullable: true })
  usernameDigest!: string | null;

  /** Noted before a close, and only if the account was open. No other closed account is reopened. */
  @Column('boolean', { name: 'closed_by_us' })
  closedByUs!: boolean;

  /** From a leaver's close until the account has left every group. It is not reopened with them. */
  @Column('boolean', { name: 'is_leaving_groups' })
  isLeavingGroups!: boolean;

  /** In milliseconds, when we last called `put`. Reads may lag behind that. */
  @Column({ ...BIG_INTEGER, name: 'put_at', nullable: true })
  putAt!: number | null;

  /** Whether some `put` timed out or was cut off, and so may yet land. */
  @Column('boolean', { name: 'has_unanswered_put' })
  hasUnansweredPut!: boolean;

  /** In milliseconds, when the account was first read back as closed after they had left. */
  @Column({ ...BIG_INTEGER, name: 'closed_at', nullable: true })
  closedAt!: number | null;

  /** In milliseconds, when an event last took the account from them while they worked here. */
  @Column({ ...BIG_INTEGER, name: 'taken_at', nullable: true })
  takenAt!: number | null;

  /** Whether the last review found that the system no longer has the account. */
  @Column('boolean', { name: 'is_gone' })
  isGone!: boolean;

  @Column('text', { name: 'saved_at' })
  savedAt!: string;
}
