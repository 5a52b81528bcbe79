import { Column, Entity, PrimaryColumn } from 'typeorm';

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

  /** How the system gave the id. Null until it has shown the account, as after `link`. */
  @Column('boolean', { name: 'has_numeric_id', nullable: true })
  hasNumericId!: boolean | null;

  /** Noted, in lower case, before a create. An account of this name without an owner is the user's. */
  @Column('text', { name: 'claimed_name', nullable: true })
  claimedName!: string | null;

  /** The account's, when it was last seen. This and `person` are null once the user is erased. */
  @Column('text', { nullable: true })
  username!: string | null;

  @Column('text', { nullable: true })
  person!: string | null;

  /** Noted before a close, and only if the account was open. No other closed account is reopened. */
  @Column('boolean', { name: 'closed_by_us' })
  closedByUs!: boolean;

  @Column('text', { name: 'saved_at' })
  savedAt!: string;
}
