import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A revocation with several open deliveries has the first of these that one of them has. */
export const OPEN_STATUSES = ['failed', 'held', 'pending'] as const;

export const REVOCATION_STATUSES = [
  'pending',
  'failed',
  'held',
  'done',
  'skipped',
  'returned',
  'unknown',
] as const;

export type RevocationStatus = (typeof REVOCATION_STATUSES)[number];

/** The databases use the index of open revocations only for a condition in just these words. */
export const IS_OPEN = "status IN ('pending', 'failed', 'held')";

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

  /** The account's username. This and the next two are only for a handler that keeps accounts. */
  @Column('text', { nullable: true })
  account!: string | null;

  /** When the account was last read back as closed. */
  @Column('text', { name: 'verified_at', nullable: true })
  verifiedAt!: string | null;

  /** When it was last closed after a review had found it open. */
  @Column('text', { name: 'closed_again_at', nullable: true })
  closedAgainAt!: string | null;

  /** What the operator gave for skipping it. */
  @Column('text', { nullable: true })
  reason!: string | null;
}
