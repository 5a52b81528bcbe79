import { Column, Entity, PrimaryColumn } from 'typeorm';

/**
 * A revocation with several open deliveries has the first of these that one of them has. But from when
 * its account is found open until that is settled it is `reopened`, with or without a delivery.
 */
export const OPEN_STATUSES = ['failed', 'held', 'pending', 'reopened'] as const;

export const REVOCATION_STATUSES = [
  'pending',
  'failed',
  'held',
  'reopened',
  'done',
  'skipped',
  'returned',
  'unknown',
] as const;

export type RevocationStatus = (typeof REVOCATION_STATUSES)[number];

/** The databases use the index of open revocations only for a condition in just these words. */
export const IS_OPEN = "status IN ('pending', 'failed', 'held', 'reopened')";

export function isOpen({ status }: Pick<RevocationEntity, 'status'>): boolean {
  return OPEN_STATUSES.some((open) => open === status);
}

/** What one handler has done about one leaver. */
@Entity('oneaccess_revocations')
export class RevocationEntity {
  @PrimaryColumn('text')
  leaver!: string;

  @PrimaryColumn('text')
  handler!: string;

  @Column('text')
  status!: RevocationStatus;

  /** When it ended. While it is open, when it was first done, if it ever was. Null for `unknown`. */
  @Column('text', { nullable: true })
  at!: string | null;

  /** The account's username. This and the next three are only for a handler that keeps accounts. */
  @Column('text', { nullable: true })
  account!: string | null;

  /** It outlasts the username, which an erasure takes. */
  @Column('boolean', { name: 'had_account', nullable: true })
  hadAccount!: boolean | null;

  /** When the account was last read back as closed. */
  @Column('text', { name: 'verified_at', nullable: true })
  verifiedAt!: string | null;

  /** When it was last closed after it had been read back as closed, and then found open. */
  @Column('text', { name: 'closed_again_at', nullable: true })
  closedAgainAt!: string | null;

  /** What the operator gave for skipping it. */
  @Column('text', { nullable: true })
  reason!: string | null;
}
