import { Column, Entity, PrimaryColumn } from 'typeorm';
import { SERIAL } from '../../platform/database/columns.js';
import type { DirectoryRecord } from '../directory/records.js';
import type { JournalEvent } from './event.js';

@Entity('oneaccess_events')
export class EventEntity implements Omit<JournalEvent, 'changedAttributes' | 'transitions'> {
  @Column('text')
  id!: string;

  @PrimaryColumn(SERIAL)
  sequence!: number;

  @Column('text')
  type!: string;

  @Column('text', { name: 'subject_id', nullable: true })
  subjectId!: string | null;

  @Column('text', { name: 'sent_at' })
  sentAt!: string;

  @Column('text', { name: 'received_at' })
  receivedAt!: string;

  @Column('simple-json')
  payload!: object;

  @Column('simple-json', { nullable: true })
  record!: DirectoryRecord | null;

  @Column('simple-json', { nullable: true })
  previous!: DirectoryRecord | null;

  @Column('simple-json')
  changed!: string[];

  @Column('text')
  source!: JournalEvent['source'];
}
