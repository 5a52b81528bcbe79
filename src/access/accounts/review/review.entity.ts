import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Message } from '../../../platform/common/messages/message.js';
import type { Finding, ReviewReport } from './report.js';

/** A handler's last report, and why a later review failed or was refused. */
@Entity('oneaccess_reviews')
export class ReviewEntity {
  /** The handler's name. */
  @PrimaryColumn('text')
  id!: string;

  @Column('simple-json', { nullable: true })
  summary!:
    | (Omit<ReviewReport, 'findings' | 'closingsToCome' | 'nameless' | 'applyLimit'> &
        Partial<Pick<ReviewReport, 'nameless' | 'applyLimit'>>)
    | null;

  @Column('simple-json', { nullable: true })
  failure!: { at: string; cause: Message } | null;

  @Column('simple-json', { nullable: true })
  findings!: Finding[] | null;
}
