import { DirectoryService } from './directory.service.js';
import { MembershipEntity } from './membership.entity.js';
import { OrganizationEntity } from './organization.entity.js';
import { UserEntity } from './user.entity.js';

export const DIRECTORY_ENTITIES = [UserEntity, OrganizationEntity, MembershipEntity];

export const DIRECTORY_PROVIDERS = [DirectoryService];
