import type { Transaction } from '../../platform/database/transaction.js';
import { MembershipEntity } from './entities/membership.entity.js';
import { OrganizationEntity } from './entities/organization.entity.js';
import { UserEntity } from './entities/user.entity.js';
import type { RecordKind, Revision } from './record-kind.interface.js';
import type { Organization, User } from './records.js';
import { ORGANIZATION_SHAPE } from './shapes/organization.shape.js';
import { USER_SHAPE } from './shapes/user.shape.js';

export const ORGANIZATIONS: RecordKind<Organization> = {
  ...ORGANIZATION_SHAPE,
  entity: OrganizationEntity,
};

export const USERS: RecordKind<User> = {
  ...USER_SHAPE,
  entity: UserEntity,
  afterSave: saveMemberships,
};

async function saveMemberships(
  transaction: Transaction,
  revisions: readonly Revision<User>[],
): Promise<void> {
  const lacking = (user: User | undefined, other: User | undefined): MembershipEntity[] => {
    if (!user) return [];
    const shared = new Set(other?.organizationIds);
    return user.organizationIds
      .filter((organizationId) => !shared.has(organizationId))
      .map((organizationId) => ({ organizationId, userId: user.id }));
  };
  const left = revisions.flatMap(({ before, after }) => lacking(before, after));
  const joined = revisions.flatMap(({ before, after }) => lacking(after, before));
  await transaction.remove(MembershipEntity, left);
  await transaction.insert(MembershipEntity, joined);
}
