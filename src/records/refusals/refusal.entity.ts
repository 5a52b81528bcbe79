import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Message } from '../../platform/common/messages/message.js';
import { BIG_INTEGER } from '../../platform/database/columns.js';

/** A refused callback. Of its message it holds only whom that was about, and whether it disables. */
@Entity('oneaccess_refusals')
export class RefusalEntity {
  /** Grows with time. */
  @PrimaryColumn(BIG_INTEGER)
  id!: number;

  @Column('text')
  at!: string;

  /** Null if the request was refused before its envelope was read. */
  @Column('text', { nullable: true })
  type!: string | null;

  @Column('text', { name: 'subject_id', nullable: true })
  subjectId!: string | null;

  /** Where the message was opened. */
  @Column('text', { nullable: true })
  username!: string | null;

  @Column('text', { name: 'organization_code', nullable: true })
  organizationCode!: string | null;

  /** Whether its message had `disabled: true`. */
  @Column('boolean')
  disables!: boolean;

  /** @example "401" */
  @Column('text')
  code!: string;

  /** The message that the caller got. */
  @Column('text')
  cause!: string;

  @Column('simple-json', { name: 'coded_hint', nullable: true })
  codedHint!: Message | null;

  /** Requests without the token, which anyone can send, share one row for each hint. This is its code. */
  @Column('text', { name: 'tally_of', nullable: true })
  tallyOf!: string | null;

  /** How many requests it stands for. `at` is the time of the last. */
  @Column(BIG_INTEGER)
  count!: number;

  /** Null unless it stands for several. */
  @Column('text', { name: 'first_at', nullable: true })
  firstAt!: string | null;

  @Column('text', { name: 'dismissed_at', nullable: true })
  dismissedAt!: string | null;
}
