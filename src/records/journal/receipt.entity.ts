import { Column, Entity, PrimaryColumn } from 'typeorm';

/** The answer that an accepted request got, kept so that the same request gets it again. */
@Entity('oneaccess_receipts')
export class ReceiptEntity {
  @PrimaryColumn('text')
  fingerprint!: string;

  @Column('text', { name: 'received_at' })
  receivedAt!: string;

  @Column('text', { name: 'subject_id', nullable: true })
  subjectId!: string | null;

  /** The reply's message, before encryption. */
  @Column('text', { nullable: true })
  reply!: string | null;

  /** The message of a 400 whose event was stored in part: it disabled its record. */
  @Column('text', { nullable: true })
  refusal!: string | null;
}
