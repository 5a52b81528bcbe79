import { Column, Entity } from 'typeorm';
import type { Row, User } from '../records.js';
import { RecordEntity } from './record.entity.js';

@Entity('oneaccess_users')
export class UserEntity extends RecordEntity implements Row<User> {
  @Column('text')
  username!: string;

  @Column('text', { nullable: true })
  name!: string | null;

  @Column('text', { name: 'first_name', nullable: true })
  firstName!: string | null;

  @Column('text', { name: 'middle_name', nullable: true })
  middleName!: string | null;

  @Column('text', { name: 'last_name', nullable: true })
  lastName!: string | null;

  @Column('text', { nullable: true })
  email!: string | null;

  @Column('text', { nullable: true })
  mobile!: string | null;

  @Column('text', { name: 'organization_id', nullable: true })
  organizationId!: string | null;

  @Column('simple-json', { name: 'organization_ids' })
  organizationIds!: string[];
}
