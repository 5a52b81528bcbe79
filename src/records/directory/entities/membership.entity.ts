import { Entity, PrimaryColumn } from 'typeorm';

/** Every user's `organizationIds` as rows, so that an index can list an organization's members. */
@Entity('oneaccess_memberships')
export class MembershipEntity {
  @PrimaryColumn('text', { name: 'organization_id' })
  organizationId!: string;

  @PrimaryColumn('text', { name: 'user_id' })
  userId!: string;
}
