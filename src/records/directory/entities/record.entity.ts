import { Column, PrimaryColumn } from 'typeorm';
import type { JsonObject } from '../../../platform/common/json.js';
import type { DirectoryRecord, DisabledAs, Row } from '../records.js';

export abstract class RecordEntity implements Row<DirectoryRecord> {
  @PrimaryColumn('text')
  id!: string;

  @Column('boolean')
  disabled!: boolean;

  @Column('simple-json')
  attributes!: JsonObject;

  @Column('text', { name: 'created_at' })
  createdAt!: string;

  @Column('text', { name: 'updated_at' })
  updatedAt!: string;

  @Column('text', { name: 'deleted_at', nullable: true })
  deletedAt!: string | null;

  @Column('text', { name: 'last_event_at' })
  lastEventAt!: string;

  @Column('text', { name: 'revoked_at', nullable: true })
  revokedAt!: string | null;

  @Column('text', { name: 'former_key', nullable: true })
  formerKey!: string | null;

  @Column('text', { name: 'key_since', nullable: true })
  keySince!: string | null;

  @Column('text', { name: 'recreated_at', nullable: true })
  recreatedAt!: string | null;

  @Column('text', { name: 'disabled_as', nullable: true })
  disabledAs!: DisabledAs | null;

  @Column('text', { name: 'search_text' })
  searchText!: string;
}
