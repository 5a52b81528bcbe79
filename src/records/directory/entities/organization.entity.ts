import { Column, Entity } from 'typeorm';
import type { Organization, Row } from '../records.js';
import { RecordEntity } from './record.entity.js';

@Entity('oneaccess_organizations')
export class OrganizationEntity extends RecordEntity implements Row<Organization> {
  @Column('text', { nullable: true })
  code!: string | null;

  @Column('text')
  name!: string;

  @Column('text', { name: 'parent_id', nullable: true })
  parentId!: string | null;
}
